import type { Timespan } from "@skyloom/butler";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { print, printJson } from "../output.ts";
import { count } from "../repo/format.ts";
import { addWhereOptions, collectionsOption, readWhere, type SelectionFlags } from "../repo/query-options.ts";
import { selectDatasets } from "../repo/select-datasets.ts";
import { withButler } from "../repo/with-butler.ts";

const DEFAULT_COLLECTION = "calibrations";

interface Flags extends SelectionFlags {
  readonly begin?: string;
  readonly end?: string;
  readonly into?: string;
  readonly from: string;
  readonly json?: boolean;
}

function addRangeOptions(command: Command): Command {
  return addWhereOptions(command)
    .option("--begin <time>", "the first instant of the range: a UTC date and time, or an MJD in TAI (default: open)")
    .option("--end <time>", "the first instant after the range (default: open)")
    .option("--json", "print JSON");
}

async function readRange({ begin, end }: Flags): Promise<Timespan> {
  const { parseTime } = await import("@skyloom/butler");
  return {
    beginMjdTai: begin === undefined ? null : parseTime(begin),
    endMjdTai: end === undefined ? null : parseTime(end),
  };
}

export function addCertifyCommands(parent: Command): void {
  const certify = addCommand(parent, "certify <repo> <type>", "make calibrations valid over a range of time", [
    "certify repo bias --id day_obs=20240101 --begin 2024-01-01 --end 2024-02-01",
  ]);
  addRangeOptions(certify)
    .addOption(collectionsOption())
    .option("--into <collection>", `the calibration collection (default: ${DEFAULT_COLLECTION}, which joins inputs)`)
    .action((root: string, datasetType: string, flags: Flags) =>
      withButler(root, async (butler) => {
        const { formatTimespan, INPUTS_CHAIN } = await import("@skyloom/butler");
        const [validity, datasets] = [await readRange(flags), await selectDatasets(butler, datasetType, flags)];
        const collection = flags.into ?? DEFAULT_COLLECTION;
        await butler.collections.certify(collection, datasets, validity);
        if (flags.into === undefined) await butler.collections.include(INPUTS_CHAIN, [collection]);
        if (flags.json) return printJson({ collection, certified: datasets.length, validity });
        print(
          `Certified ${count(datasets.length, `${datasetType} dataset`)} in ${collection} for ${formatTimespan(validity)} UTC.`,
        );
      }),
    );

  const decertify = addCommand(
    parent,
    "decertify <repo> <type>",
    "take a range of time out of calibrations' validity",
    ["decertify repo flat --id detector=4 --begin 2024-01-20"],
  );
  addRangeOptions(decertify)
    .option("--from <collection>", "the calibration collection", DEFAULT_COLLECTION)
    .action((root: string, datasetType: string, flags: Flags) =>
      withButler(root, async (butler) => {
        const changed = await butler.collections.decertify(
          flags.from,
          datasetType,
          await readRange(flags),
          await readWhere(flags, butler),
        );
        return flags.json
          ? printJson({ collection: flags.from, changed })
          : print(`Cut ${count(changed, "validity range")} in ${flags.from}.`);
      }),
    );
}
