import { Markup } from "../markup.ts";
import type { Block } from "../page/blocks.ts";
import { sourcesOf, type TaskHistory } from "./history.ts";
import { describeQuanta, toneOfTask } from "./task-status.ts";

const NODE_COLORS = {
  good: { color: "#0a7d58", fillcolor: "#e4f5ee" },
  warning: { color: "#96620a", fillcolor: "#fdf2d9" },
  bad: { color: "#b93a14", fillcolor: "#fce9e2" },
  idle: { color: "#8a94a0", fillcolor: "#eef1f4" },
};

/** A longer chain is too wide for the page, and is drawn downward, beside two charts. */
const MAX_TASKS_ACROSS = 7;

function ancestorsOf(tasks: readonly TaskHistory[]): Map<TaskHistory, Set<TaskHistory>> {
  const ancestors = new Map<TaskHistory, Set<TaskHistory>>();
  for (const task of tasks) {
    ancestors.set(
      task,
      new Set(sourcesOf(task, tasks).flatMap((source) => [source, ...(ancestors.get(source) ?? [])])),
    );
  }
  return ancestors;
}

/** The tasks, coloured by how they ended. An arrow that a longer path implies is left out. */
export async function pipelineGraph(tasks: readonly TaskHistory[]): Promise<Block> {
  const ancestors = ancestorsOf(tasks);
  const nameOf = (task: TaskHistory): string => `task${tasks.indexOf(task)}`;
  const edges = tasks.flatMap((task) => {
    const sources = sourcesOf(task, tasks);
    const direct = sources.filter((source) => !sources.some((other) => ancestors.get(other)?.has(source)));
    return direct.map((source) => ({ tail: nameOf(source), head: nameOf(task) }));
  });
  const isTall = tasks.length > MAX_TASKS_ACROSS;
  const nodes = tasks.map((task) => ({
    name: nameOf(task),
    attributes: {
      label: `${task.label.replaceAll("\\", "\\\\").replaceAll("&", "&amp;")}${isTall ? ":  " : "\n"}${describeQuanta(task.quanta)}`,
      tooltip: task.className,
      ...NODE_COLORS[toneOfTask(task) ?? "idle"],
    },
  }));
  const graph = {
    graphAttributes: { rankdir: isTall ? "TB" : "LR", ranksep: 0.35, nodesep: 0.2, pad: 0.1 },
    nodeAttributes: {
      fontname: "Helvetica",
      fontsize: 10.5,
      shape: "box",
      style: "filled,rounded",
      margin: "0.2,0.06",
      height: 0.3,
    },
    edgeAttributes: { color: "#5c6875", arrowsize: 0.7 },
    nodes,
    edges,
  };
  const svg = (await (await import("@viz-js/viz")).instance()).renderString(graph, { format: "svg" });
  return {
    kind: "drawing",
    name: "pipeline",
    shape: isTall ? "tall" : "wide",
    svg: new Markup(svg.slice(svg.indexOf("<svg"))),
  };
}
