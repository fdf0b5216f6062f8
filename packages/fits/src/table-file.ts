import { extname } from "node:path";
import { UserError, writeFileAtomic } from "@skyloom/base";
import {
  csvChunks,
  ecsvChunks,
  encodeParquet,
  jsonChunks,
  locateErrors,
  type ReadTableOptions,
  readParquet,
  readTextTable,
  type Table,
  type TextTableOptions,
} from "@skyloom/table";
import { inflated, withFits } from "./fits-file.ts";
import { startsLikeFits } from "./scan-hdus.ts";
import { fileSource, readAtMost } from "./source/byte-source.ts";
import { encodeFits } from "./write-fits.ts";

type Chunks = Iterable<string | Uint8Array>;

const ENCODERS: Readonly<Record<string, (table: Table) => Chunks | Promise<Chunks>>> = {
  ".parquet": encodeParquet,
  ".fits": (table) => encodeFits([{ table }]),
  ".fit": (table) => encodeFits([{ table }]),
  ".csv": csvChunks,
  ".ecsv": ecsvChunks,
  ".json": jsonChunks,
};

/** By content, since downloads are often misnamed. A name only picks the reader that explains a damaged file. */
function formatOf(path: string): "fits" | "parquet" | "text" {
  const source = inflated(fileSource(path));
  try {
    if (locateErrors(path, () => startsLikeFits(source))) return "fits";
    if (readAtMost(source, 0, 4).toString("latin1") === "PAR1") return "parquet";
    return /\.(fits?|fz)(\.gz)?$/i.test(path) ? "fits" : "text";
  } finally {
    source.close();
  }
}

function readFirstFitsTable(path: string, options: ReadTableOptions): Table {
  return withFits(path, (file) => {
    // Source Extractor's FITS_LDAC files keep the image's header in a table ahead of the catalogue.
    const hdu = file.hdus.find(({ kind, name }) => kind === "table" && name !== "LDAC_IMHEAD");
    if (!hdu) throw new UserError("this FITS file holds no table.", { where: path });
    return hdu.readTable(options);
  });
}

/** Reads a table from FITS (the first table HDU), Parquet, CSV, ECSV, other delimited text, or JSON. */
export async function readTableFile(path: string, options: ReadTableOptions & TextTableOptions = {}): Promise<Table> {
  const format = formatOf(path);
  if (format === "parquet") return readParquet(path, options);
  if (format === "fits") return readFirstFitsTable(path, options);
  const table = await readTextTable(path, options);
  return locateErrors(path, () => table.select(options.columns ?? table.columnNames));
}

/** Writes a table, whole or not at all, in the format that the path's extension names. */
export async function writeTableFile(path: string, table: Table): Promise<void> {
  const encode = ENCODERS[extname(path).toLowerCase()];
  if (!encode) {
    const hint = `End the name in one of ${Object.keys(ENCODERS).join(", ")}.`;
    throw new UserError("cannot tell which format to write.", { where: path, hint });
  }
  writeFileAtomic(path, await encode(table));
}
