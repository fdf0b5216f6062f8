import { UserError } from "@skyloom/base";
import { globToRegExp, hasWildcard } from "../query/glob.ts";
import type { DatasetQuery } from "../query/query.ts";
import { dimensionsOf } from "../query/resolve/term.ts";
import type { TypeEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import { planDatasets } from "./search.ts";

/**
 * The dataset types that names and patterns stand for. A pattern passes over a type that the query says nothing
 * about: `visit = 1` would otherwise select every reference catalogue.
 */
export function selectTypes(session: Session, patterns: readonly string[], query: DatasetQuery = {}): TypeEntry[] {
  const { catalog } = session;
  const isConcerned = (type: TypeEntry): boolean =>
    planDatasets(session, type, query).constraints.every(({ term }) =>
      dimensionsOf(term).every((name) => type.group.has(name)),
    );
  const types = patterns.flatMap((pattern) => {
    if (!hasWildcard(pattern)) return [catalog.type(pattern)];
    const matcher = globToRegExp(pattern);
    const matches = [...catalog.types.values()].filter(({ name }) => matcher.test(name));
    if (matches.length === 0 && pattern !== "*") throw new UserError(`no dataset type matches "${pattern}".`);
    return query.where || query.dataId ? matches.filter(isConcerned) : matches;
  });
  return [...new Set(types)];
}
