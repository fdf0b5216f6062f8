import { UserError } from "@skyloom/base";
import type { DatasetType } from "@skyloom/butler";
import type { ResolvedInput, ResolvedOutput, TaskNode } from "../definition/index.ts";
import type { Scope } from "./scope.ts";

/** Checks that a task agrees with the repo on each dataset type that the repo already has. */
export function checkAgainstRepo(scope: Scope, node: TaskNode): void {
  const connections: (ResolvedInput | ResolvedOutput)[] = [...node.inputs, ...node.outputs];
  for (const connection of connections) {
    const known = scope.types.get(connection.datasetType ?? "");
    if (!known) continue;
    const refuse = (aspect: string, inRepo: string, inTask: string): never => {
      throw new UserError(`"${known.name}" has the ${aspect} ${inRepo} in the repo, but ${inTask} in this task.`, {
        where: `${node.where}: ${node.label}`,
        hint: `Make the task agree, or set connections.${connection.name} to another dataset type.`,
      });
    };
    const storageClass = connection.storageClass.name;
    if (known.storageClass !== storageClass) refuse("storage class", known.storageClass, storageClass);
    const [inRepo, inTask] = [known, connection].map(
      ({ dimensions }) => `(${scope.group(dimensions).required.join(", ")})`,
    );
    // A prerequisite is looked up by whatever dimensions it has, such as HTM pixels of any level.
    const isPrerequisite = "prerequisite" in connection && connection.prerequisite;
    if (inRepo !== inTask && !isPrerequisite) refuse("dimensions", inRepo, inTask);
  }
}

/** The dataset type of a prerequisite that names none: the only one of its storage class that has been ingested. */
export async function defaultDatasetType(
  scope: Scope,
  node: TaskNode,
  input: ResolvedInput,
): Promise<DatasetType | undefined> {
  const types = [...scope.types.values()].filter(({ storageClass }) => storageClass === input.storageClass.name);
  if (types.length <= 1) return types[0];
  const ingested: DatasetType[] = [];
  for (const type of types) {
    const [first] = await scope.butler.queryDatasets(type.name, { collections: scope.path.searched, limit: 1 });
    if (first && !first.quantumKey) ingested.push(type);
  }
  if (ingested.length === 1) return ingested[0];
  const names = (ingested.length > 0 ? ingested : types).map(({ name }) => name);
  throw new UserError(`the repo has more than one ${input.storageClass.name}: ${names.join(", ")}.`, {
    where: node.label,
    hint: `Choose one, as in -c ${node.label}:connections.${input.name}=${names[0]}.`,
  });
}
