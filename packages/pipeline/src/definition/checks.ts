import { suggest, UserError } from "@skyloom/base";
import type { Universe } from "@skyloom/butler";
import type { PipelineDeclaration } from "./declaration.ts";
import type { Pipeline, ResolvedInput, ResolvedOutput, TaskNode } from "./pipeline.ts";

const DATASET_TYPE_NAME = /^[A-Za-z_]\w*$/;

interface Use {
  readonly task: TaskNode;
  readonly connection: ResolvedInput | ResolvedOutput;
  readonly dimensions: string;
}

/** The dimensions with all that they require and imply, so that two spellings of one set compare equal. */
function expand(universe: Universe, names: readonly string[], where: string): readonly string[] {
  try {
    return universe.group(names).names;
  } catch (error) {
    throw error instanceof UserError ? new UserError(error.message, { where, cause: error }) : error;
  }
}

function checkAgreement(datasetType: string, first: Use, second: Use): void {
  const aspects = {
    "storage class": ({ connection }: Use) => connection.storageClass.name,
    dimensions: ({ dimensions }: Use) => `(${dimensions})`,
  };
  for (const [aspect, describe] of Object.entries(aspects)) {
    if (describe(first) === describe(second)) continue;
    const [one, other] = [first, second].map((use) => `${describe(use)} for ${use.task.label}.${use.connection.name}`);
    throw new UserError(`"${datasetType}" has the ${aspect} ${one}, but ${other}.`, {
      where: second.task.where,
      hint: `Make the two agree, or set connections.${second.connection.name} to another dataset type.`,
    });
  }
}

/** Checks that tasks agree on each dataset type, and that each output can be told from the others of its quantum. */
export function checkDatasetTypes(tasks: readonly TaskNode[], universe: Universe): void {
  const firstUses = new Map<string, Use>();
  for (const task of tasks) {
    const where = `${task.where}: ${task.label}`;
    const own = expand(universe, task.dimensions, where);
    for (const connection of [...task.inputs, ...task.outputs]) {
      const { datasetType, name } = connection;
      const use = { task, connection, dimensions: expand(universe, connection.dimensions, where).join(", ") };
      if (datasetType === undefined) continue;
      if (!DATASET_TYPE_NAME.test(datasetType)) {
        throw new UserError(`connections.${name} cannot be "${datasetType}".`, {
          where,
          hint: "Use letters, digits and _.",
        });
      }
      checkAgreement(datasetType, firstUses.get(datasetType) ?? use, use);
      if (!firstUses.has(datasetType)) firstUses.set(datasetType, use);
    }
    for (const { name, dimensions, multiple } of task.outputs) {
      const names = expand(universe, dimensions, where);
      const missing = own.find((dimension) => !names.includes(dimension));
      const extra = multiple ? undefined : names.find((dimension) => !own.includes(dimension));
      if (missing) {
        throw new UserError(
          `the output ${name} lacks the dimension ${missing}, so quanta would overwrite each other.`,
          { where },
        );
      }
      if (extra) {
        throw new UserError(`the output ${name} has the dimension ${extra}, which its task lacks.`, {
          where,
          hint: "Make it multiple: true.",
        });
      }
    }
  }
}

/** Steps are subsets that can be run one after another, each split by its dimensions. */
export function checkSteps(
  { steps, subsets }: PipelineDeclaration,
  { tasks, graph }: Pick<Pipeline, "tasks" | "graph">,
  universe: Universe,
): void {
  const stepOf = new Map<string, number>();
  for (const [index, { label: node, dimensions }] of steps.entries()) {
    const step = node.text();
    const members =
      subsets.get(step) ?? node.refuse(`the step "${step}" is not a subset.`, suggest(step, subsets.keys()));
    const sharding = expand(universe, dimensions, node.origin.where);
    for (const task of tasks.filter(({ label }) => members.includes(label))) {
      if (stepOf.has(task.label)) node.refuse(`${task.label} is in two steps.`, "Keep it in one.");
      stepOf.set(task.label, index);
      const missing = sharding.find((name) => !universe.group(task.dimensions).names.includes(name));
      if (missing) node.refuse(`the step "${step}" is split by ${missing}, but ${task.label} gathers across it.`);
    }
  }
  for (const [label, index] of stepOf) {
    const late = graph.findInNeighbor(label, (producer) => (stepOf.get(producer) ?? -1) > index);
    if (late) steps[index].label.refuse(`${label} needs ${late}, which is in a later step.`, "Reorder the steps.");
  }
}
