import { createLogger, groupBy, type Logger, UserError } from "@skyloom/base";
import type { IngestedFrame, IngestFramesOptions } from "@skyloom/survey";
import { type Command, Option } from "commander";
import { addCommand, collect } from "../command.ts";
import { formatColumns, note, print, printJson, warn } from "../output.ts";
import { withButler } from "../repo/with-butler.ts";

interface Counts {
  readonly added: number;
  readonly unchanged: number;
  readonly replaced: number;
}

interface FramesFlags extends Pick<IngestFramesOptions, "instrument" | "transfer" | "skipBad"> {
  readonly log?: string;
  readonly json?: boolean;
}

interface RefcatFlags {
  readonly name?: string;
  readonly column?: string[];
  readonly unit?: string[];
  readonly fluxUnit?: string;
  readonly epoch?: string;
  readonly json?: boolean;
}

export function terminalLogger(): Logger {
  return createLogger((level, message) => (level === "warn" ? warn(message) : note(message)));
}

function formatCounts({ added, unchanged, replaced }: Counts): string {
  return `${added} added, ${unchanged} unchanged${replaced > 0 ? `, ${replaced} replaced` : ""}`;
}

function formatFrames(frames: readonly IngestedFrame[]): string {
  const rowOf = ({ instrument, type, typeFrom, filter, band }: IngestedFrame): string[] =>
    type === "science" || type === "flat"
      ? [instrument, type, filter, band, typeFrom]
      : [instrument, type, "", "", typeFrom];
  const groups = [...groupBy(frames, (frame) => JSON.stringify(rowOf(frame)))].sort(([a], [b]) => (a < b ? -1 : 1));
  const rows = groups.map(([, group]) => [group.length, ...rowOf(group[0])]);
  return formatColumns([["files", "instrument", "type", "filter", "band", "type told by"], ...rows]);
}

function parsePairs(flag: string, pairs: readonly string[] = []): Record<string, string> {
  const entries = pairs.map((pair) => {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    if (name === undefined) throw new UserError(`${flag} takes NAME=VALUE, not "${pair}".`);
    return [name.trim(), value.trim()];
  });
  return Object.fromEntries(entries);
}

function parseEpoch(text: string | undefined): number | undefined {
  const year = Number(text?.replace(/^J/i, ""));
  if (text === undefined || (year > 1800 && year < 2200)) return text === undefined ? undefined : year;
  throw new UserError(`--epoch takes a year such as 2016.0, not "${text}".`);
}

export function addIngestFramesCommand(ingest: Command): void {
  const examples = [
    "ingest frames repo night1/",
    "ingest frames repo 'raw/*.fits.gz' --instrument nickel --transfer link",
  ];
  addCommand(ingest, "frames <repo> <path...>", "add FITS files, folders or globs as raw frames", examples)
    .option(
      "--instrument <name|file>",
      "an instrument of the repo, or a YAML file; by default it is inferred from the headers",
    )
    .addOption(
      new Option("--transfer <mode>", "how files enter the repo; direct leaves them in place")
        .choices(["copy", "move", "link", "direct"])
        .default("copy"),
    )
    .option(
      "--log <table>",
      "an observing log: its file column names frames, and others, such as filter or zeroPoint, replace header values",
    )
    .option("--skip-bad", "leave out files that cannot be read, instead of ingesting nothing")
    .option("--json", "print the result as JSON")
    .action(async (repo: string, paths: string[], { json, log, ...flags }: FramesFlags) => {
      const { ingestFrames } = await import("@skyloom/survey");
      const result = await withButler(repo, (butler) =>
        ingestFrames(butler, paths, { ...flags, observingLog: log, log: terminalLogger() }),
      );
      if (json) printJson(result);
      else print(`${formatFrames(result.frames)}\nraw: ${formatCounts(result)}.`);
    });
}

export function addIngestRefcatCommand(ingest: Command): void {
  const examples = [
    "ingest refcat repo gaia.csv",
    "ingest refcat repo stars.fits --name mine --column V_mag=m_vis --epoch 2000",
  ];
  addCommand(
    ingest,
    "refcat <repo> <path>",
    "add a table of stars, or a folder of HTM shards, as a reference catalogue",
    examples,
  )
    .option("--name <name>", "its dataset type; refcat by default")
    .option(
      "--column <name=column>",
      "the table's column for ra, dec, V_mag, V_magErr, V_flux and so on; may be repeated",
      collect,
    )
    .option("--unit <column=unit>", "a column's unit; may be repeated", collect)
    .option("--flux-unit <unit>", "the unit of fluxes that state none: nJy, uJy, mJy, Jy or nanomaggy")
    .option("--epoch <year>", "the epoch of the positions, for proper motions")
    .option("--json", "print the result as JSON")
    .action(async (repo: string, path: string, { name, fluxUnit, json, ...flags }: RefcatFlags) => {
      const hints = {
        columns: parsePairs("--column", flags.column),
        units: parsePairs("--unit", flags.unit),
        epochYear: parseEpoch(flags.epoch),
      };
      const { ingestRefcat } = await import("@skyloom/survey");
      const result = await withButler(repo, (butler) =>
        ingestRefcat(butler, path, { ...hints, name, fluxUnit, log: terminalLogger() }),
      );
      const bands = Object.entries(result.bands).map(([band, column]) =>
        band === column ? band : `${band} (from ${column})`,
      );
      const motions = result.hasProperMotions ? ", with proper motions" : "";
      if (json) printJson(result);
      else
        print(
          `${result.name}: ${result.stars} stars in ${bands.join(", ")}${motions}.\nshards: ${formatCounts(result)}.`,
        );
    });
}
