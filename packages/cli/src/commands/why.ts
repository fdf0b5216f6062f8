import type { Explanation } from "@skyloom/api";
import { canonicalText } from "@skyloom/base";
import { formatDataId, parseDataId } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { print, printJson } from "../output.ts";
import { collectionsOption } from "../repo/query-options.ts";

/** A longer list of inputs is cut down to its first few. */
const MAX_WHOLE_LIST = 12;
const SHORTENED_LIST = 3;

type Lineage = Extract<Explanation, { exists: true }>;

interface WhyFlags {
  readonly collections?: string[];
  readonly all?: boolean;
  readonly json?: boolean;
}

function describeDataset({ datasetType, dataId, path, isReplaced, madeBy }: Lineage["datasets"][string]): string {
  const name = `${datasetType} ${formatDataId(dataId)}`;
  if (path === undefined) return `${name}  (not in this repo)`;
  return `${name}${madeBy ? "" : `  ${path}`}${isReplaced ? "  (since replaced)" : ""}`;
}

/** A tree in which each quantum is unfolded once. */
function formatLineage({ root, datasets, quanta }: Lineage, maxWholeList: number): string {
  const lines: string[] = [];
  const unfolded = new Set<string>();
  const visit = (id: string, margin: string): void => {
    const { madeBy } = datasets[id];
    lines.push(`${margin}${describeDataset(datasets[id])}${madeBy && unfolded.has(madeBy) ? "  (as above)" : ""}`);
    if (!madeBy || unfolded.has(madeBy)) return;
    unfolded.add(madeBy);
    const { label, source = "", run, config, inputs } = quanta[madeBy];
    lines.push(`${margin}  made by ${label} (${source.split("#").at(-1)}) in ${run}`);
    for (const [path, { value, origin }] of Object.entries(config)) {
      lines.push(`${margin}  with ${path} = ${canonicalText(value)} (${origin})`);
    }
    // Components of one dataset are separate inputs.
    for (const ids of new Map(Object.values(inputs).map((list) => [list.join(), list])).values()) {
      const shown = ids.length > maxWholeList ? ids.slice(0, SHORTENED_LIST) : ids;
      for (const input of shown) visit(input, `${margin}    `);
      if (shown.length < ids.length)
        lines.push(`${margin}    and ${ids.length - shown.length} more (--all shows them)`);
    }
  };
  visit(root, "");
  return lines.join("\n");
}

async function why(repo: string, type: string, words: string[], flags: WhyFlags): Promise<void> {
  const { explainDataset } = await import("@skyloom/api");
  const explanation = await explainDataset(repo, type, parseDataId(words), { collections: flags.collections });
  if (flags.json) printJson(explanation);
  else if (explanation.exists) print(formatLineage(explanation, flags.all ? Number.POSITIVE_INFINITY : MAX_WHOLE_LIST));
  else print(`There is no ${explanation.datasetType} for ${formatDataId(explanation.dataId)}: ${explanation.message}`);
}

export function addWhyCommand(parent: Command): void {
  addCommand(parent, "why <repo> <type> [key=value...]", "show what a product was made from, or why it is missing", [
    "why repo calexp visit=4192 detector=4",
  ])
    .addOption(collectionsOption())
    .option("--all", "list every input, however many")
    .option("--json", "print one JSON value")
    .action(why);
}
