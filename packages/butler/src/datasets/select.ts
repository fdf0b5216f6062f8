import { UserError } from "@skyloom/base";
import type { DimensionElement } from "../dimensions/element.ts";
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

/** Refuses a condition that cannot tell one dataset of the type from another, and so would select them all. */
export function requireRelevant(session: Session, type: TypeEntry, query: DatasetQuery): void {
  const { universe } = session;
  const own = type.group.elements.filter(({ isGovernor }) => !isGovernor);
  for (const { term } of planDatasets(session, type, query).constraints) {
    const foreign = dimensionsOf(term).filter((name) => !type.group.has(name));
    const [brought, joined] = [universe.group(foreign), universe.group([...type.dimensions, ...foreign])];
    const isNew = (element: DimensionElement): boolean =>
      ![type.group, brought].some(({ elements }) => elements.includes(element));
    const isTied =
      own.some((element) => brought.elements.includes(element)) ||
      joined.elements.some((element) => element.alwaysJoin && isNew(element)) ||
      (type.group.spatial.size > 0 && joined.spatial.size > type.group.spatial.size);
    const stranger = foreign.findLast((name) => !universe.element(name).isGovernor) ?? foreign[0];
    if (stranger === undefined || isTied) continue;
    throw new UserError(`${type.name} has nothing to do with ${stranger}, so that condition would select all of it.`, {
      hint: `Its dimensions are: ${type.dimensions.join(", ") || "none"}.`,
    });
  }
}
