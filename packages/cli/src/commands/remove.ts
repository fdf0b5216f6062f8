import { formatBytes, UserError } from "@skyloom/base";
import type { DatasetRef, RemovalPlan } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { formatColumns, note, print, printJson } from "../output.ts";
import { count } from "../repo/format.ts";
import {
  addWhereOptions,
  collectionsOption,
  collectNames,
  readWhere,
  type SelectionFlags,
} from "../repo/query-options.ts";
import { withButler } from "../repo/with-butler.ts";

interface Flags extends SelectionFlags {
  readonly run?: string[];
  readonly unregister?: boolean;
  readonly dryRun?: boolean;
  readonly yes?: boolean;
  readonly json?: boolean;
}

interface Tally {
  readonly datasetType: string;
  readonly run: string;
  count: number;
}

function tally(datasets: readonly DatasetRef[]): Tally[] {
  const tallies = new Map<string, Tally>();
  for (const { datasetType, run } of datasets) {
    const entry = tallies.get(`${datasetType} ${run}`) ?? { datasetType, run, count: 0 };
    entry.count++;
    tallies.set(`${datasetType} ${run}`, entry);
  }
  return [...tallies.values()];
}

function formatPreview({ datasets, runs, datasetTypes, files, dependents, affectedCollections }: RemovalPlan): string {
  const table = (list: readonly DatasetRef[]): string =>
    formatColumns(tally(list).map((entry) => ["", entry.count, entry.datasetType, `in ${entry.run}`]));
  const lines = [
    datasets.length > 0 && `To remove:\n${table(datasets)}`,
    runs.length > 0 && `Runs that go: ${runs.join(", ")}.`,
    datasetTypes.length > 0 && `Dataset types that go: ${datasetTypes.join(", ")}.`,
    `To delete: ${count(files.deleted, "file")}, ${formatBytes(files.deletedBytes)}.`,
    files.shared > 0 && `To keep: ${count(files.shared, "file")} that other datasets share.`,
    files.inPlace > 0 && `To keep: ${count(files.inPlace, "file")} ingested in place.`,
    affectedCollections.length > 0 && `Collections that lose members: ${affectedCollections.join(", ")}.`,
    dependents.length > 0 &&
      `These were made from what goes. They stay, but can no longer be reproduced:\n${table(dependents)}`,
  ];
  return lines.filter(Boolean).join("\n");
}

/** Reads one line, typed or piped. */
async function confirm(): Promise<boolean> {
  const { createInterface } = await import("node:readline");
  process.stderr.write("Remove them? [y/N] ");
  for await (const line of createInterface({ input: process.stdin })) return /^\s*y(es)?\s*$/i.test(line);
  note("");
  throw new UserError("there was no answer, so nothing was removed.", {
    hint: "Add --yes to remove without being asked.",
  });
}

export function addRemoveCommand(parent: Command): void {
  const command = addCommand(
    parent,
    "remove <repo> [types...]",
    "remove datasets or whole runs, after a preview and a question",
    ["remove repo icExp", "remove repo raw --id exposure=1047 --dry-run", "remove repo --run 'trial/*' --yes"],
  );
  addWhereOptions(command)
    .addOption(collectionsOption())
    .option("--run <names>", "remove these runs whole; patterns are allowed", collectNames)
    .option("--unregister", "remove the types themselves, with their datasets in every run")
    .option("--dry-run", "only show the preview")
    .option("-y, --yes", "do not ask")
    .option("--json", "print JSON")
    .action((root: string, datasetTypes: string[], flags: Flags) =>
      withButler(root, async (butler) => {
        const { collections, run: runs, unregister, json } = flags;
        const plan = await butler.upkeep.planRemoval({
          ...(await readWhere(flags, butler)),
          datasetTypes,
          collections,
          runs,
          unregister,
        });
        const say = json ? note : print;
        const isEmpty = plan.datasets.length + plan.runs.length + plan.datasetTypes.length === 0;
        say(isEmpty ? "Nothing matches." : formatPreview(plan));
        const removed = !isEmpty && !flags.dryRun && (flags.yes === true || (await confirm()));
        const deleted = removed ? await butler.upkeep.remove(plan) : 0;
        say(
          removed
            ? `Removed ${count(plan.datasets.length, "dataset")}, and deleted ${count(deleted, "file")}.`
            : "Nothing was removed.",
        );
        if (json) printJson({ ...plan, datasets: tally(plan.datasets), dependents: tally(plan.dependents), removed });
      }),
    );
}
