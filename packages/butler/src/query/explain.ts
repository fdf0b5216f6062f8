import { type DimensionElement, isHtm } from "../dimensions/element.ts";
import type { Session } from "../registry/session.ts";
import { joinPlan, spatialJoins } from "./plan/overlaps.ts";
import { joinedGroup, type Plan, planOfGroup } from "./plan/plan.ts";
import type { QueryStep } from "./query.ts";

type Counter = (plan: Plan) => Promise<number>;

async function countDataIds(session: Session, plan: Plan): Promise<number> {
  const [[count]] = await session.db.arrays((await joinPlan(session, plan)).count());
  return count as number;
}

export function explainDataIds(session: Session, plan: Plan): Promise<QueryStep[]> {
  return explainPlan(session, plan, `all ${plan.group.required.join(", ")}`, (stage) => countDataIds(session, stage));
}

/** Applies a plan's conditions one by one, and stops at the first that leaves nothing. */
export async function explainPlan(session: Session, plan: Plan, subject: string, count: Counter): Promise<QueryStep[]> {
  const base: Plan = { ...plan, constraints: [], datasetLists: [], order: [], limit: undefined };
  const stages = [{ condition: subject, plan: base }];
  const addStage = (condition: string, change: (previous: Plan) => Partial<Plan>): void => {
    const previous = stages[stages.length - 1].plan;
    stages.push({ condition, plan: { ...previous, ...change(previous) } });
  };
  for (const list of plan.datasetLists) {
    addStage(`with a ${list.type.name} dataset`, ({ datasetLists }) => ({ datasetLists: [...datasetLists, list] }));
  }
  for (const constraint of plan.constraints) {
    addStage(constraint.text, ({ constraints }) => ({ constraints: [...constraints, constraint] }));
  }
  // Every pixel of a deep HTM level cannot be listed until a constraint narrows them.
  const isOnlyPixels = !plan.datasetType && plan.group.elements.every(isHtm) && stages.length > 1;
  const steps: QueryStep[] = [];
  for (const stage of stages.slice(isOnlyPixels ? -1 : 0)) {
    const left = await count(stage.plan);
    const cause =
      left === 0 && !(stage.plan === base && plan.datasetType) ? await hiddenCause(session, stage.plan) : "";
    steps.push({ condition: stage.condition + cause, count: left });
    if (left === 0) break;
  }
  return steps;
}

/** What else than its own text can make a condition fail: an empty table, or a join that it brings in. */
async function hiddenCause(session: Session, plan: Plan): Promise<string> {
  const group = joinedGroup(session.universe, plan);
  const isJoined = (element: DimensionElement): boolean => element.alwaysJoin || group.required.includes(element.name);
  for (const element of group.storedElements.filter(isJoined)) {
    const everyRecord = { ...planOfGroup(session.universe.group(element.keys)), element };
    if ((await countDataIds(session, everyRecord)) === 0) return ` (the repo has no ${element.name} records)`;
  }
  const joins = spatialJoins(plan, group).map(([a, b]) => `${a.name} overlaps ${b.name}`);
  return joins.length > 0 ? ` (where ${joins.join(" and ")})` : "";
}
