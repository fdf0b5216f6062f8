import type { Reproduction } from "@skyloom/api";
import { formatDataId } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand, collect } from "../command.ts";
import { EXIT_FAILED, print, printJson } from "../output.ts";
import { addWhereOptions, readWhere, type WhereFlags } from "../repo/query-options.ts";
import { withButler } from "../repo/with-butler.ts";
import { untilInterrupted } from "../running/interrupt.ts";
import { jobsOption } from "../running/pipeline-options.ts";

const MAX_LISTED = 20;

interface ReproduceFlags extends WhereFlags {
  readonly plugin?: string[];
  readonly jobs?: number;
  readonly json?: boolean;
}

function formatReproduction(outcome: Reproduction): string {
  const { total, identical, different, failed, skipped, changes, mismatches } = outcome;
  const lines = changes.map((change) => `Changed since the run: ${change}`);
  for (const { label, dataId, verdict, message } of mismatches.slice(0, MAX_LISTED)) {
    lines.push(`${label} ${formatDataId(dataId)}: ${verdict}, ${message}`);
  }
  if (mismatches.length > MAX_LISTED) lines.push(`and ${mismatches.length - MAX_LISTED} more (--json lists all)`);
  const verdict = outcome.reproduced
    ? `Reproduced: all ${total} quanta gave identical bytes.`
    : `Not reproduced: of ${total} quanta, ${identical} identical, ${different} different, ${failed} failed, ${skipped} skipped.`;
  return [...lines, verdict].join("\n");
}

async function reproduceCollection(repo: string, collection: string | undefined, flags: ReproduceFlags): Promise<void> {
  const { reproduce } = await import("@skyloom/api");
  const { plugin: plugins, jobs } = flags;
  const outcome = await untilInterrupted((signal) =>
    withButler(repo, async (butler) =>
      reproduce(butler, { ...(await readWhere(flags, butler)), collection, plugins, jobs, signal }),
    ),
  );
  if (!outcome.reproduced) process.exitCode ??= EXIT_FAILED;
  if (flags.json) printJson(outcome);
  else print(formatReproduction(outcome));
}

export function addReproduceCommand(parent: Command): void {
  const description = "make the products of a run or chain again from their provenance, and compare the bytes";
  const command = addCommand(parent, "reproduce <repo> [collection]", description, [
    "reproduce repo",
    'reproduce repo trial -d "visit = 4192"',
  ]);
  addWhereOptions(command)
    .option("--plugin <file>", "where a plugin is now, if it has moved; may be repeated", collect)
    .addOption(jobsOption())
    .option("--json", "print one JSON value")
    .action(reproduceCollection);
}
