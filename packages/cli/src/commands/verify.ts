import type { DatasetRef, Verification } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { EXIT_FAILED, print, printJson } from "../output.ts";
import { count } from "../repo/format.ts";
import { withButler } from "../repo/with-butler.ts";

const MAX_LISTED = 50;

function printList(label: string, lines: readonly string[]): void {
  for (const line of lines.slice(0, MAX_LISTED)) print(`${label}: ${line}`);
  if (lines.length > MAX_LISTED) print(`${label}: ${lines.length - MAX_LISTED} more, which --json lists`);
}

async function printFindings({
  ok,
  fileCount,
  missing,
  altered,
  registryFaults,
  orphans,
  strays,
  sweptCount,
}: Verification): Promise<void> {
  const { formatDataId } = await import("@skyloom/butler");
  const describe = ({ datasetType, dataId, run, path }: DatasetRef): string =>
    `${datasetType} ${formatDataId(dataId)} in ${run}: ${path}`;
  printList("registry", registryFaults);
  printList("missing", missing.map(describe));
  printList("altered", altered.map(describe));
  printList("orphan", orphans);
  printList("not skyloom's, and never deleted", strays);
  if (sweptCount > 0) print(`Deleted ${count(sweptCount, "orphan")}.`);
  else if (orphans.length > 0)
    print(`${count(orphans.length, "orphan")}, which no dataset has. They do no harm; --sweep deletes them.`);
  if (ok) print(`Checked ${count(fileCount, "file")}: all are sound.`);
  else print(`Checked ${count(fileCount, "file")}: ${missing.length} missing and ${altered.length} altered.`);
  if (missing.length + altered.length > 0)
    print("Delete any altered product, then run its pipeline or its ingest again.");
  if (registryFaults.length > 0) print("The registry is damaged. Restore it from a copy.");
}

export function addVerifyCommand(parent: Command): void {
  addCommand(parent, "verify <repo>", "check every file against its checksum, and look for orphans", [
    "verify repo",
    "verify repo --sweep",
  ])
    .option("--quick", "compare sizes only")
    .option("--sweep", "delete the orphans that a crash left; not while a run is going")
    .option("--json", "print JSON")
    .action(async (root: string, flags: { quick?: boolean; sweep?: boolean; json?: boolean }) => {
      const findings = await withButler(root, (butler) => butler.upkeep.verify(flags));
      if (!findings.ok) process.exitCode = EXIT_FAILED;
      if (!flags.json) return printFindings(findings);
      const brief = ({ datasetType, dataId, run, path }: DatasetRef): object => ({ datasetType, dataId, run, path });
      printJson({ ...findings, missing: findings.missing.map(brief), altered: findings.altered.map(brief) });
    });
}
