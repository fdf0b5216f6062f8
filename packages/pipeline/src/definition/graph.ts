import { UserError } from "@skyloom/base";
import { DirectedGraph } from "graphology";
import type { Pipeline, TaskNode } from "./pipeline.ts";

type Graph = Pipeline["graph"];

function findProducers(tasks: readonly TaskNode[]): Map<string, TaskNode> {
  const producers = new Map<string, TaskNode>();
  for (const task of tasks) {
    for (const { name, datasetType } of task.outputs) {
      const rival = producers.get(datasetType);
      if (rival) {
        throw new UserError(`both ${rival.label} (${rival.where}) and ${task.label} write "${datasetType}".`, {
          where: task.where,
          hint: `Rename one output: in the config of ${task.label}, set connections.${name}.`,
        });
      }
      producers.set(datasetType, task);
    }
  }
  return producers;
}

/** Every task that is left waits for another, so walking back from any of them comes round in a circle. */
function refuseCycle(graph: Graph, left: readonly TaskNode[]): never {
  const waiting = new Set(left.map(({ label }) => label));
  const walk: string[] = [];
  let label = left[0].label;
  while (!walk.includes(label)) {
    walk.unshift(label);
    label = graph.findInNeighbor(label, (producer) => waiting.has(producer)) as string;
  }
  const circle = [label, ...walk.slice(0, walk.indexOf(label) + 1)];
  const links = circle
    .slice(1)
    .map((to, i) => `-> ${graph.getEdgeAttribute(circle[i], to, "datasetTypes")[0]} -> ${to}`);
  throw new UserError(`the tasks form a cycle: ${label} ${links.join(" ")}.`, {
    where: left.find((task) => task.label === label)?.where,
    hint: "Rename a connection, so that no task needs what comes from its own output.",
  });
}

/** Joins tasks by their dataset types. They keep their declared order as far as their dependencies allow. */
export function connectTasks(declared: readonly TaskNode[]): Pick<Pipeline, "tasks" | "graph"> {
  const producers = findProducers(declared);
  const graph: Graph = new DirectedGraph();
  for (const { label } of declared) graph.addNode(label);
  for (const { label, inputs } of declared) {
    for (const { datasetType = "", previous } of inputs) {
      const producer = producers.get(datasetType)?.label;
      if (producer === undefined || (previous && producer === label)) continue;
      graph.updateEdge(producer, label, ({ datasetTypes = [] }) => ({
        datasetTypes: [...new Set([...datasetTypes, datasetType])],
      }));
    }
  }
  const placed = new Map<string, TaskNode>();
  while (placed.size < declared.length) {
    const left = declared.filter(({ label }) => !placed.has(label));
    const next =
      left.find(({ label }) => graph.everyInNeighbor(label, (producer) => placed.has(producer))) ??
      refuseCycle(graph, left);
    placed.set(next.label, next);
  }
  return { tasks: [...placed.values()], graph };
}
