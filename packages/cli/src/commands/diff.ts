import type { CollectionDiff } from "@skyloom/api";
import { counted } from "@skyloom/base";
import { type DataId, formatDataId } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { formatColumns, print, printJson } from "../output.ts";

const MAX_LISTED = 5;

function listed(what: string, dataIds: readonly DataId[]): string[] {
  const lines = dataIds.slice(0, MAX_LISTED).map((dataId) => `${what}: ${formatDataId(dataId)}`);
  return dataIds.length > MAX_LISTED
    ? [...lines, `${what}: ${dataIds.length - MAX_LISTED} more (--json lists all)`]
    : lines;
}

function formatDiff({ first, second, sameProducts, runs, tasks, products }: CollectionDiff): string {
  const changes = Object.entries(tasks).flatMap(([label, differences]) =>
    differences.map(({ kind, description, quanta }) => {
      const extent = quanta > 0 ? ` (${counted(quanta, "quantum", "quanta")})` : "";
      return `${label}, ${kind}: ${description}${extent}`;
    }),
  );
  const types = Object.entries(products);
  const rows = types.map(([type, one]) => [
    type,
    one.same,
    one.different.length,
    one.onlyInFirst.length,
    one.onlyInSecond.length,
  ]);
  const examples = types.flatMap(([type, { different, onlyInFirst, onlyInSecond }]) => [
    ...listed(`${type} differs`, different),
    ...listed(`${type} only in the first`, onlyInFirst),
    ...listed(`${type} only in the second`, onlyInSecond),
  ]);
  const sections = [
    [
      `From ${first} to ${second}`,
      ...runs,
      ...(changes.length > 0 ? changes : ["Config, code and inputs are the same."]),
    ],
    [formatColumns([["dataset type", "same", "different", "only first", "only second"], ...rows])],
    sameProducts ? ["Every product is the same, byte for byte."] : examples,
  ];
  return sections.map((lines) => lines.join("\n")).join("\n\n");
}

async function diff(repo: string, first: string, second: string, flags: { json?: boolean }): Promise<void> {
  const differences = await (await import("@skyloom/api")).diffCollections(repo, first, second);
  if (flags.json) printJson(differences);
  else print(formatDiff(differences));
}

export function addDiffCommand(parent: Command): void {
  addCommand(parent, "diff <repo> <first> <second>", "compare two runs or collections", ["diff repo main trial"])
    .option("--json", "print one JSON value")
    .action(diff);
}
