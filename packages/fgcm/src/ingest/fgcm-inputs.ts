import type { StorageClass } from "@skyloom/butler";
import { encodeFits, withFits } from "@skyloom/fits";
import { Table } from "@skyloom/table";
import type { Throughputs } from "../lut/throughput-file.ts";
import type { Measurements } from "../stars/catalogs.ts";

/** All the files of a standalone fgcm survey, as one dataset, so that a new ingest replaces them together. */
export interface FgcmInputs extends Measurements, Partial<Throughputs> {
  /** The single row of `readAtmosphereFile`. */
  readonly atmosphere?: Table;
  readonly references?: Table;
}

const PARTS = ["visits", "frames", "observations", "wavelengths", "curves", "atmosphere", "references"] as const;

function readPart(path: string, part: string): Table | undefined {
  return withFits(path, (file) => file.find(part.toUpperCase())?.readTable());
}

/** A FITS file with a table for each part. Each is a component, which is undefined if the survey had no such file. */
export const fgcmInputsStorage: StorageClass<FgcmInputs> = {
  name: "FgcmInputs",
  extension: ".fits",
  write: (inputs) =>
    encodeFits(PARTS.filter((part) => inputs[part]).map((part) => ({ name: part.toUpperCase(), table: inputs[part] }))),
  read: (path) => Object.fromEntries(PARTS.map((part) => [part, readPart(path, part)])) as unknown as FgcmInputs,
  toJson: (inputs) => Object.fromEntries(PARTS.map((part) => [part, { rows: inputs[part]?.numRows ?? 0 }])),
  components: Object.fromEntries(
    PARTS.map((part) => [
      part,
      { read: (path: string) => readPart(path, part), toTable: (table?: Table) => table ?? new Table({}) },
    ]),
  ),
};
