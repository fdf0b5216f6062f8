import { counted, groupBy } from "@skyloom/base";
import { formatDataId } from "@skyloom/butler";
import type { QuantumHistory } from "@skyloom/pipeline";
import type { ReportBlock } from "../page/blocks.ts";
import { type RunHistory, withOutcome } from "./history.ts";

const MAX_CAUSES = 50;
const LOGS_FOR_CAUSE = 5;
const MAX_LOG_LINES = 100;
const MAX_LINE_LENGTH = 2000;

/** Messages of one task that differ only in their numbers. */
interface Cause {
  readonly label: string;
  /** The first line of one of them. */
  readonly example: string;
  readonly quanta: readonly QuantumHistory[];
}

const firstLine = (message = "no reason was recorded."): string => message.split("\n")[0].slice(0, 300);

/** Commonest first. */
function groupByCause(messages: readonly { quantum: QuantumHistory; message: string }[]): Cause[] {
  const groups = groupBy(messages, ({ quantum, message }) => `${quantum.label} ${message.replace(/\d[\d.,]*/g, "0")}`);
  return [...groups.values()]
    .map((group) => ({
      label: group[0].quantum.label,
      example: group[0].message,
      quanta: [...new Set(group.map(({ quantum }) => quantum))],
    }))
    .sort((a, b) => b.quanta.length - a.quanta.length);
}

export const causesOf = (quanta: readonly QuantumHistory[]): Cause[] =>
  groupByCause(quanta.map((quantum) => ({ quantum, message: firstLine(quantum.message) })));

function formatLog({ log }: QuantumHistory): string {
  const lines = log
    .slice(-MAX_LOG_LINES)
    .map(
      ({ seconds, level, message }) =>
        `${seconds.toFixed(2).padStart(7)} s  ${level.padEnd(5)} ${message.slice(0, MAX_LINE_LENGTH)}`,
    );
  const omitted = log.length - lines.length;
  return (
    [...(omitted > 0 ? [`(${counted(omitted, "earlier line")})`] : []), ...lines].join("\n") || "(The log is empty.)"
  );
}

function failureGroup(quantum: QuantumHistory, open: boolean): ReportBlock {
  const { label, dataId, run, attempts, message } = quantum;
  return {
    kind: "group",
    title: `${label}: ${formatDataId(dataId)}`,
    note: `in ${run}${attempts > 1 ? `, after ${attempts} attempts` : ""}`,
    tone: "bad",
    open,
    blocks: [
      { kind: "text", text: (message ?? firstLine()).slice(0, 5 * MAX_LINE_LENGTH), tone: "bad" },
      { kind: "code", text: formatLog(quantum) },
    ],
  };
}

function causeTable(title: string, causes: readonly Cause[]): ReportBlock[] {
  const rows = causes.slice(0, MAX_CAUSES).map(({ label, example, quanta }) => ({
    Task: label,
    Quanta: quanta.length,
    "For example": formatDataId(quanta[0].dataId),
    Message: example,
  }));
  const text = causes.length > rows.length ? `${title}: the commonest ${rows.length} of ${causes.length} kinds` : title;
  return rows.length > 0
    ? [
        { kind: "heading", text },
        { kind: "table", rows },
      ]
    : [];
}

export function warningCauses(quanta: readonly QuantumHistory[]): Cause[] {
  const warningsOf = (quantum: QuantumHistory) => quantum.log.filter(({ level }) => level === "warn");
  return groupByCause(
    quanta.flatMap((quantum) => warningsOf(quantum).map(({ message }) => ({ quantum, message: firstLine(message) }))),
  );
}

/** Failed quanta with their logs, a few for each cause; then those that were blocked, had no work, or warned. */
export function failureBlocks({ quanta }: RunHistory): ReportBlock[] {
  const failed = withOutcome(quanta, "failed");
  const causes = causesOf(failed);
  const shown = causes.slice(0, MAX_CAUSES).flatMap((cause) => cause.quanta.slice(0, LOGS_FOR_CAUSE));
  const more = `These are ${shown.length} of the ${counted(failed.length, "failure")}. "skyloom logs" prints the log of any.`;
  return [
    ...causeTable("Failed", causes),
    ...shown.map((quantum, i) => failureGroup(quantum, i === 0)),
    ...(shown.length < failed.length ? [{ kind: "text", text: more } as const] : []),
    ...causeTable("Blocked", causesOf(withOutcome(quanta, "blocked"))),
    ...causeTable("Warnings", warningCauses(withOutcome(quanta, "done"))),
    ...causeTable("No work", causesOf(withOutcome(quanta, "noWork"))),
  ];
}
