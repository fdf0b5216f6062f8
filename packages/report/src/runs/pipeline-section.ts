import { formatDuration, groupBy } from "@skyloom/base";
import type { QuantumHistory } from "@skyloom/pipeline";
import { fixed } from "../fixed.ts";
import type { Block, ReportBlock } from "../page/blocks.ts";
import { COLORS } from "../plot/palette.ts";
import type { PlotLayer } from "../plot/plot-spec.ts";
import { FULL_WIDTH } from "../plot/sizes.ts";
import type { RunHistory, TaskHistory } from "./history.ts";
import { pipelineGraph } from "./pipeline-graph.ts";
import { describeQuanta, toneOfTask } from "./task-status.ts";

const usagesOf = (quanta: readonly QuantumHistory[]): NonNullable<QuantumHistory["usage"]>[] =>
  quanta.flatMap(({ usage }) => usage ?? []);
const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

export const cpuSecondsOf = (quanta: readonly QuantumHistory[]): number =>
  usagesOf(quanta).reduce((sum, usage) => sum + (usage.cpuSeconds ?? 0), 0);
const peakMemoryOf = (quanta: readonly QuantumHistory[]): number =>
  largest(usagesOf(quanta).map((usage) => usage.peakMemoryMb ?? 0));

function taskRow(task: TaskHistory) {
  const { label, className, quanta } = task;
  const [text, tone] = [describeQuanta(quanta), toneOfTask(task)];
  return {
    Task: label,
    Class: className,
    Quanta: tone ? { text, tone } : text,
    Reused: quanta.filter(({ status }) => status === "reused").length,
    "CPU time": formatDuration(cpuSecondsOf(quanta)),
    "Longest quantum": formatDuration(largest(usagesOf(quanta).map((usage) => usage.wallSeconds))),
    "Peak memory": `${fixed(peakMemoryOf(quanta), 0)} MB`,
  };
}

const chartHeight = (tasks: readonly TaskHistory[]): number => 110 + 20 * tasks.length;
const taskAxis = (tasks: readonly TaskHistory[]) => ({
  label: "",
  names: tasks.map(({ label }) => label),
  reverse: true,
});

/** When each quantum started, in seconds, with the runs laid end to end so that the waits between them vanish. */
function startTimes(quanta: readonly QuantumHistory[]): Map<QuantumHistory, number> {
  const startOf = (quantum: QuantumHistory): number => (quantum.usage?.startedAt ?? 0) / 1000;
  const timed = quanta.filter(({ usage }) => usage).sort((a, b) => startOf(a) - startOf(b));
  const starts = new Map<QuantumHistory, number>();
  let end = 0;
  for (const ofRun of groupBy(timed, ({ run }) => run).values()) {
    const offset = end - startOf(ofRun[0]);
    for (const quantum of ofRun) {
      starts.set(quantum, startOf(quantum) + offset);
      end = Math.max(end, startOf(quantum) + offset + (quantum.usage?.wallSeconds ?? 0));
    }
  }
  return starts;
}

function timeline(tasks: readonly TaskHistory[]): ReportBlock {
  const starts = startTimes(tasks.flatMap(({ quanta }) => quanta));
  const layerOf = (label: string, color: string, keep: (quantum: QuantumHistory) => boolean): PlotLayer[] => {
    const bars = tasks.flatMap(({ quanta }, row) =>
      quanta
        .filter((quantum) => starts.has(quantum) && keep(quantum))
        .map((quantum) => {
          const start = starts.get(quantum) ?? 0;
          return { row, start, end: start + (quantum.usage?.wallSeconds ?? 0) };
        }),
    );
    const [x, x2, y] = [bars.map(({ start }) => start), bars.map(({ end }) => end), bars.map(({ row }) => row)];
    return bars.length > 0 ? [{ kind: "segments", x, x2, y, y2: y, thickness: 12, label, color }] : [];
  };
  return {
    kind: "plot",
    title: "Timeline",
    x: { label: "time (s)" },
    y: taskAxis(tasks),
    layers: [
      ...layerOf("finished", COLORS.blue, ({ status }) => status !== "failed"),
      ...layerOf("failed", COLORS.red, ({ status }) => status === "failed"),
    ],
    width: FULL_WIDTH,
    height: chartHeight(tasks),
    caption:
      "When each quantum ran. Separate runs are laid end to end, and reused work is shown where it was first done.",
  };
}

function barChart(
  tasks: readonly TaskHistory[],
  title: string,
  label: string,
  measure: (quanta: readonly QuantumHistory[]) => number,
): ReportBlock {
  const rows = [...tasks.keys()];
  const x2 = tasks.map(({ quanta }) => measure(quanta));
  const bars: PlotLayer = { kind: "segments", x: rows.map(() => 0), x2, y: rows, y2: rows, thickness: 12 };
  return { kind: "plot", title, x: { label }, y: taskAxis(tasks), layers: [bars], height: chartHeight(tasks) - 17 };
}

export async function pipelineBlocks({ tasks, runs }: RunHistory): Promise<Block[]> {
  if (tasks.length === 0) return [];
  const runRows = runs.map((run) => ({
    Run: run.run,
    Pipeline: run.pipeline,
    "Started (UTC)": run.startedAt.slice(0, 19).replace("T", " "),
    Status: run.status === "running" ? "running, or killed" : run.status,
    Data: run.where ?? "all",
    skyloom: run.versions.skyloom,
  }));
  return [
    await pipelineGraph(tasks),

    barChart(tasks, "Time by task", "CPU time (s)", cpuSecondsOf),
    barChart(tasks, "Memory by task", "peak memory of a worker (MB)", peakMemoryOf),
    timeline(tasks),
    { kind: "table", rows: tasks.map(taskRow) },
    { kind: "heading", text: "Runs, newest first" },
    { kind: "table", rows: runRows },
  ];
}
