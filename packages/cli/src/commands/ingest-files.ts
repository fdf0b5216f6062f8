import type { Transfer } from "@skyloom/butler";
import { type Command, Option } from "commander";
import { addCommand, collect } from "../command.ts";
import { print, printJson, warn } from "../output.ts";
import { count } from "../repo/format.ts";
import { storagePluginOption } from "../repo/query-options.ts";
import { withStorageClasses } from "../repo/with-butler.ts";

interface Flags {
  readonly storageClass?: string;
  readonly id?: string[];
  readonly transfer: Transfer;
  readonly run?: string;
  readonly plugin?: string[];
  readonly json?: boolean;
}

export function addIngestFilesCommand(parent: Command): void {
  addCommand(
    parent,
    "files <repo> <type> <pattern>",
    "add any files; the pattern finds them and gives their data IDs",
    [
      "ingest files repo counts 'raw/{instrument}/{visit}/{detector}.json' --storage-class Json",
      "ingest files repo weather 'logs/**/{day_obs}.csv' --storage-class Table --id instrument=HSC",
    ],
  )
    .option("--storage-class <name>", "how the files are read, such as Json or Table; needed for a new type")
    .option("--id <values>", "values that all the files share, such as instrument=HSC", collect)
    .addOption(
      new Option("--transfer <mode>", "how files enter the repo; direct leaves them in place")
        .choices(["copy", "move", "link", "direct"])
        .default("copy"),
    )
    .option("--run <name>", "the run to add them to (default: ingest/TYPE)")
    .addOption(storagePluginOption())
    .option("--json", "print JSON")
    .action(async (root: string, datasetType: string, pattern: string, flags: Flags) => {
      const { parseDataId } = await import("@skyloom/butler");
      const { storageClass, transfer, run } = flags;
      const request = { datasetType, pattern, storageClass, transfer, run, dataId: parseDataId(flags.id ?? []) };
      const result = await withStorageClasses(root, flags.plugin ?? [], (butler) => butler.ingestFiles(request));
      const { added, replaced, unchanged } = result;
      if (replaced > 0) warn(`${count(replaced, "file")} changed. The earlier content stays in its run, shadowed.`);
      if (flags.json) return printJson(result);
      const destination = result.run === undefined ? "" : ` to ${result.run}`;
      print(`Added ${count(added + replaced, `${datasetType} dataset`)}${destination}; ${unchanged} already there.`);
    });
}
