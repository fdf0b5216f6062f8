import type { Butler, Reader } from "@skyloom/butler";
import type { Cell, Table } from "@skyloom/table";
import type { Command } from "commander";
import { addCommand, collect } from "../command.ts";
import { formatColumns, note, print, printJson } from "../output.ts";
import { collectionsOption, collectNames, storagePluginOption } from "../repo/query-options.ts";
import { withStorageClasses } from "../repo/with-butler.ts";

/** How much of a table a terminal shows. A pipe or a file gets all of it. */
const TERMINAL_ROWS = 20;
const TERMINAL_COLUMNS = 8;

interface Flags {
  readonly collections?: string[];
  readonly id?: string[];
  readonly time?: string;
  readonly columns?: string[];
  readonly bbox?: string;
  readonly parameter?: string[];
  readonly to?: string;
  readonly plugin?: string[];
  readonly json?: boolean;
}

function printTable(table: Table): void {
  const isTerminal = process.stdout.isTTY;
  const names = isTerminal ? table.columnNames.slice(0, TERMINAL_COLUMNS) : table.columnNames;
  const length = isTerminal ? Math.min(table.numRows, TERMINAL_ROWS) : table.numRows;
  const shown = table.select(names);
  const toCell = (cell: Cell): string | number => (typeof cell === "number" ? cell : String(cell));
  const rows = Array.from({ length }, (_, index) => shown.row(index)).map((row) =>
    names.map((name) => toCell(row[name])),
  );
  print(formatColumns([names, ...rows]));
  if (length === table.numRows && names.length === table.columns.length) return;
  note(
    `${length} of ${table.numRows} rows, ${names.length} of ${table.columns.length} columns. Choose with --columns, or write all with --to FILE.`,
  );
}

async function printValue(value: unknown, reader: Reader, { json }: Flags): Promise<void> {
  if (reader.toJson && (json || !reader.toTable)) return printJson(reader.toJson(value));
  if (!reader.toTable) return printJson(value);
  if (!json) return printTable(reader.toTable(value));
  const { jsonChunks } = await import("@skyloom/table");
  for (const chunk of jsonChunks(reader.toTable(value))) process.stdout.write(chunk);
}

async function get(butler: Butler, name: string, words: readonly string[], flags: Flags): Promise<void> {
  const { parseDataId, readDataset, saveDataset } = await import("@skyloom/butler");
  const { collections, time, columns, bbox, to } = flags;
  const parameters = { ...parseDataId(flags.parameter ?? []), ...(columns && { columns }), ...(bbox && { bbox }) };
  const { dataset, reader } = await butler.locate(name, parseDataId([...words, ...(flags.id ?? [])]), {
    collections,
    time,
  });
  if (to === undefined) return printValue(await readDataset(dataset.path, reader, { parameters }), reader, flags);
  await saveDataset(dataset.path, reader, parameters, to);
  return flags.json ? printJson({ path: to }) : note(`Wrote ${to}.`);
}

export function addGetCommand(parent: Command): void {
  addCommand(parent, "get <repo> <type> [key=value...]", "print a dataset or a component, or write it to a file", [
    "get repo calexp.photoCalib visit=4192 detector=4",
    "get repo src band=r day_obs=20031020 --columns id,coord_ra,coord_dec --to stars.csv",
    "get repo calexp visit=4192 ccd=4 --bbox 100,100,64,64 --to stamp.fits",
  ])
    .addOption(collectionsOption())
    .option("--id <values>", "another way to give the data ID", collect)
    .option("--time <time>", "the calibration that is valid then, such as 2024-01-31T22:00 (UTC)")
    .option("--columns <names>", "read only these columns of a table", collectNames)
    .option("--bbox <x0,y0,width,height>", "read only this part of an image")
    .option("--parameter <name=value>", "another parameter of the storage class; may be repeated", collect)
    .option("--to <file>", "write .fits, .csv, .ecsv, .parquet or .json")
    .addOption(storagePluginOption())
    .option("--json", "print a table as JSON too")
    .action((root: string, name: string, words: string[], flags: Flags) =>
      withStorageClasses(root, flags.plugin ?? [], (butler) => get(butler, name, words, flags)),
    );
}
