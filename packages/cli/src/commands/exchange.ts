import type { ExchangeResult } from "@skyloom/butler";
import { type Command, Option } from "commander";
import { addCommand } from "../command.ts";
import { print, printJson, warn } from "../output.ts";
import { count } from "../repo/format.ts";
import { addWhereOptions, collectionsOption, readWhere, type SelectionFlags } from "../repo/query-options.ts";
import { withButler } from "../repo/with-butler.ts";

interface ImportFlags {
  readonly transfer: "copy" | "link" | "direct";
  readonly directory?: string;
  readonly prefix?: string;
  readonly json?: boolean;
}

interface ExportFlags extends SelectionFlags {
  readonly ancestors?: boolean;
  readonly shadowed?: boolean;
  readonly json?: boolean;
}

const describe = ({ datasets, records, quanta }: ExchangeResult): string =>
  `${count(datasets, "dataset")}, ${count(records, "dimension record")} and ${count(quanta, "provenance record")}`;

export function addImportCommand(parent: Command): void {
  addCommand(
    parent,
    "import <repo> <files...>",
    "add what `export` wrote, or Rubin's export YAML; each all or nothing",
    ["import repo night1-export/", "import repo base.yaml spatial.yaml"],
  )
    .addOption(
      new Option("--transfer <mode>", "how files enter the repo").choices(["copy", "link", "direct"]).default("copy"),
    )
    .option("--directory <folder>", "where the datasets' paths start (default: the export file's folder)")
    .option("--prefix <text>", "put this before the name of each imported collection")
    .option("--json", "print JSON")
    .action((root: string, paths: string[], flags: ImportFlags) =>
      withButler(root, async (butler) => {
        const results = [];
        for (const path of paths) {
          const result = await butler.upkeep.import(path, flags);
          result.warnings.forEach(warn);
          if (!flags.json) print(`${path}: added ${describe(result)}.`);
          results.push({ path, ...result });
        }
        if (flags.json) printJson(results);
      }),
    );
}

export function addExportCommand(parent: Command): void {
  const command = addCommand(
    parent,
    "export <repo> <folder> [types...]",
    "write datasets with their provenance, for another repo to import",
    ["export repo everything/", `export repo one-night/ src calexp --where "day_obs = 20240101" --ancestors`],
  );
  addWhereOptions(command)
    .addOption(collectionsOption())
    .option("--ancestors", "include all that the datasets were made from")
    .option("--shadowed", "include older datasets that newer runs shadow")
    .option("--json", "print JSON")
    .action((root: string, folder: string, types: string[], flags: ExportFlags) =>
      withButler(root, async (butler) => {
        const result = await butler.upkeep.export(folder, {
          ...(await readWhere(flags, butler)),
          collections: flags.collections,
          datasetTypes: types.length > 0 ? types : undefined,
          includeAncestors: flags.ancestors,
          includeShadowed: flags.shadowed,
        });
        result.warnings.forEach(warn);
        return flags.json ? printJson(result) : print(`Wrote ${describe(result)} to ${folder}.`);
      }),
    );
}
