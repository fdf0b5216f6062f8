import type { History } from "@skyloom/api";
import { canonicalText, formatDuration, UserError } from "@skyloom/base";
import { dataIdToWhere, formatDataId, parseDataId } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { note, print, printJson } from "../output.ts";
import { addWhereOptions, collectionsOption, readWhere, type SelectionFlags } from "../repo/query-options.ts";
import { withButler } from "../repo/with-butler.ts";
import { indent } from "../running/format-plan.ts";

interface LogsFlags extends SelectionFlags {
  readonly failed?: boolean;
  readonly metadata?: boolean;
  readonly json?: boolean;
}

type QuantumHistory = History["quanta"][number];

function formatQuantum(quantum: QuantumHistory, flags: LogsFlags): string {
  const { label, dataId, status, run, usage, attempts, message, log, metadata } = quantum;
  const facts = [
    `${status === "noWork" ? "no work" : status} ${status === "reused" ? "from" : "in"} ${run}`,
    usage && formatDuration(usage.wallSeconds),
    usage?.cpuSeconds !== undefined && `${formatDuration(usage.cpuSeconds)} of CPU`,
    usage?.peakMemoryMb !== undefined && `${usage.peakMemoryMb} MB`,
    attempts > 1 && `${attempts} attempts`,
  ];
  const lines = [
    ...log.map((line) => `${line.seconds.toFixed(3).padStart(8)} ${line.level.padEnd(5)} ${line.message}`),
    ...(flags.metadata ? Object.entries(metadata).map(([key, value]) => `${key} = ${canonicalText(value)}`) : []),
    ...(message ? [message] : []),
  ];
  return [
    `${label} ${formatDataId(dataId)}: ${facts.filter(Boolean).join(", ")}`,
    ...lines.map((line) => indent(line)),
  ].join("\n");
}

async function logs(repo: string, first: string | undefined, rest: string[], flags: LogsFlags): Promise<void> {
  const { readHistory } = await import("@skyloom/api");
  const [label, words] = first?.includes("=") ? [undefined, [first, ...rest]] : [first, rest];
  const history = await withButler(repo, async (butler) => {
    const where = [dataIdToWhere(parseDataId(words), butler.universe), ...(flags.where ?? [])];
    return readHistory(butler, {
      collections: flags.collections,
      label,
      ...(await readWhere({ ...flags, where }, butler)),
    });
  });
  if (history.quanta.length === 0) {
    const hint =
      history.runs.length > 0 ? "`skyloom why` tells why a product is missing." : "No pipeline has run there.";
    throw new UserError("no quantum matches.", { hint });
  }
  const quanta = history.quanta.filter(({ status }) => !flags.failed || status === "failed");
  if (flags.json) printJson(quanta);
  else if (quanta.length === 0) note("None of them failed.");
  else print(quanta.map((quantum) => formatQuantum(quantum, flags)).join("\n"));
}

export function addLogsCommand(parent: Command): void {
  const command = addCommand(parent, "logs <repo> [label] [key=value...]", "show the log, time and memory of quanta", [
    "logs repo photoCal visit=4192 detector=4",
    "logs repo --failed",
  ]);
  addWhereOptions(command)
    .addOption(collectionsOption())
    .option("--failed", "only those that failed")
    .option("--metadata", "show each task's metadata too")
    .option("--json", "print one JSON value")
    .action(logs);
}
