import { UserError } from "@skyloom/base";
import type { DimensionElement } from "../../dimensions/element.ts";
import type { DimensionGroup } from "../../dimensions/group.ts";
import type { Universe } from "../../dimensions/universe.ts";
import type { TypeEntry } from "../../registry/catalog.ts";
import { dataIdToWhere } from "../parse/data-id-text.ts";
import type { Query } from "../query.ts";
import { resolveName } from "../resolve/names.ts";
import { resolveWhere } from "../resolve/resolver.ts";
import { type Constraint, dimensionsOf, type Term } from "../resolve/term.ts";

interface SortKey {
  readonly term: Term;
  readonly isDescending: boolean;
}

/** A query with its text resolved. */
export interface Plan {
  /** The dimensions of the results. */
  readonly group: DimensionGroup;
  /** The element whose records are wanted. */
  readonly element?: DimensionElement;
  /** The type whose datasets are wanted. */
  readonly datasetType?: TypeEntry;
  /** Datasets, by id, of which a result must match one in each list. */
  readonly datasetLists: readonly { readonly type: TypeEntry; readonly ids: readonly number[] }[];
  readonly constraints: readonly Constraint[];
  readonly order: readonly SortKey[];
  readonly limit?: number;
  readonly paddingArcsec: number;
}

type Subject = Pick<Plan, "group" | "element" | "datasetType">;

export function makePlan(universe: Universe, subject: Subject, query: Query): Plan {
  const { where = "", bind, dataId = {}, orderBy = [], limit, paddingArcsec = 0 } = query;
  if (limit !== undefined && !(Number.isSafeInteger(limit) && limit >= 0)) {
    throw new UserError(`the limit must be a whole number, 0 or more, not ${limit}.`);
  }
  const subjects = subject.element ? [subject.element] : subject.group.elements;
  const scope = { universe, subjects, bind, hasRun: subject.datasetType !== undefined };
  const constraints = [dataIdToWhere(dataId, universe), where].flatMap((text) => resolveWhere(text, scope));
  const order = orderBy.map((text) => {
    const name = text.trim().replace(/^[-+]/, "");
    const operand = resolveName(name, universe, subjects);
    const term = operand.type === "timespan" ? operand.begin : operand;
    if (!("kind" in term) || !dimensionsOf(term).every((dimension) => subject.group.has(dimension))) {
      throw new UserError(`these results cannot be ordered by ${name}.`, {
        hint: `Order by ${subject.group.names.join(", ")} or their records' fields.`,
      });
    }
    return { term, isDescending: text.trim().startsWith("-") };
  });
  return { ...subject, datasetLists: [], constraints, order, limit, paddingArcsec };
}

/** The plan of every data ID of a group. */
export function planOfGroup(group: DimensionGroup, constraints: readonly Constraint[] = []): Plan {
  return { group, datasetLists: [], constraints, order: [], paddingArcsec: 0 };
}

/** The results' dimensions, with those that the constraints and dataset lists bring in. */
export function joinedGroup(universe: Universe, plan: Plan): DimensionGroup {
  return universe.group([
    ...plan.group.names,
    ...new Set(plan.constraints.flatMap(({ term }) => dimensionsOf(term))),
    ...plan.datasetLists.flatMap(({ type }) => type.dimensions),
  ]);
}
