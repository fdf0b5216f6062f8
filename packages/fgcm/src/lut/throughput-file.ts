import type { Logger } from "@skyloom/base";
import { findColumn, locateErrors, Table } from "@skyloom/table";
import { indicesTo } from "../grouping.ts";
import { InputTable } from "../ingest/input-table.ts";
import type { FilterCurves } from "./make-look-up-table.ts";

/** Measured curves, in a form that a repo can keep. */
export interface Throughputs {
  /** `wavelength`, in Angstrom and rising. */
  readonly wavelengths: Table;
  /** A row for each curve: `physical_filter`, `detector` (NaN for the whole camera) and the vector `throughput`. */
  readonly curves: Table;
}

interface Camera {
  readonly filters: readonly string[];
  /** In rising order. */
  readonly detectors: readonly number[];
  /** The detector that a column's first value is for, if the values run through consecutive numbers. */
  readonly firstDetector?: number;
}

const WAVELENGTH_COLUMNS = ["LAMBDA", "wavelength", "wave", "lam"];
/** Optical wavelengths in Angstrom, nm and microns have ranges that do not overlap. */
const ANGSTROM_PER_UNIT_BELOW: readonly (readonly [limit: number, angstrom: number])[] = [
  [10, 1e4],
  [2500, 10],
];
/** A curve that goes above this is in per cent. */
const MAX_FRACTION = 1.5;

/** Reads a table with a column of wavelengths, and for each filter a column of one value or one for each detector. */
export async function readThroughputFile(path: string, camera: Camera, log: Logger): Promise<Throughputs> {
  const file = await InputTable.read(path);
  const wavelengths = readWavelengths(file);
  const order = indicesTo(wavelengths.length).sort((a, b) => wavelengths[a] - wavelengths[b]);
  const filters = camera.filters.filter((filter) => file.has(filter));
  if (filters.length === 0) {
    const hint = `Its columns are ${file.table.columnNames.join(", ")}. Name one for each filter.`;
    throw file.error(`there is no column for any of the filters ${camera.filters.join(", ")}.`, hint);
  }

  const rows = filters.flatMap((filter) => {
    const values = locateErrors(path, () => file.table.numbers(file.resolve(filter)));
    const width = values.length / wavelengths.length;
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw file.error(
        `column ${filter} has no number in row ${Math.floor(bad / width) + 1}.`,
        "Write 0 for no light.",
      );
    const scale = values.some((value) => value > MAX_FRACTION) ? 0.01 : 1;
    const curves = slotsOf(file, filter, width, camera, log).map(([detector, slot]) => ({
      filter,
      detector,
      throughput: order.map((row) => scale * values[row * width + slot]),
    }));
    const lit = curves.filter(({ throughput }) => throughput.some((value) => value > 0));
    if (lit.length === 0) throw file.error(`column ${filter} is zero throughout.`);
    return lit;
  });
  return {
    wavelengths: new Table({ wavelength: { data: order.map((row) => wavelengths[row]), unit: "Angstrom" } }),
    curves: new Table({
      physical_filter: rows.map(({ filter }) => filter),
      detector: rows.map(({ detector }) => detector),
      throughput: { data: rows.flatMap(({ throughput }) => throughput), width: order.length },
    }),
  };
}

function readWavelengths(file: InputTable): Float64Array {
  const name = findColumn(file.table, WAVELENGTH_COLUMNS) ?? WAVELENGTH_COLUMNS[0];
  const values = file.numbers(name);
  const bad = values.findIndex((value) => !(value > 0));
  if (bad >= 0) throw file.error(`column ${name} has no wavelength in row ${bad + 1}.`);
  if (values.length < 2 || new Set(values).size < values.length)
    throw file.error(`column ${name} needs two or more wavelengths, each once.`);
  const longest = values.reduce((a, b) => Math.max(a, b));
  const angstromPerUnit = ANGSTROM_PER_UNIT_BELOW.find(([limit]) => longest < limit)?.[1] ?? 1;
  return values.map((value) => value * angstromPerUnit);
}

/** Which of a column's values belongs to each detector. */
function slotsOf(
  file: InputTable,
  filter: string,
  width: number,
  camera: Camera,
  log: Logger,
): [detector: number, slot: number][] {
  const { detectors, firstDetector = 0 } = camera;
  if (width === 1) return [[Number.NaN, 0]];
  if (detectors.every((id) => id >= firstDetector && id < firstDetector + width)) {
    return indicesTo(width).map((slot) => [firstDetector + slot, slot]);
  }
  if (detectors.length !== width) {
    throw file.error(
      `column ${filter} has ${width} values in each row, which do not match the ${detectors.length} detectors, ` +
        `numbered ${detectors[0]} to ${detectors.at(-1)}.`,
      "Give one value for the camera, or one for each detector from ccdStartIndex on.",
    );
  }
  log.info(`the ${width} throughputs of filter ${filter} are taken to be in the order of the detectors' numbers.`);
  return detectors.map((id, slot) => [id, slot]);
}

/** Undefined if the filter has no measured curve. */
export function measuredCurves(
  { wavelengths, curves }: Throughputs,
  name: string,
  band: string,
): FilterCurves | undefined {
  const own = curves.filter(curves.strings("physical_filter").map((filter) => filter === name));
  if (own.numRows === 0) return undefined;
  const values = own.numbers("throughput");
  const detectors = [...own.numbers("detector")];
  const count = wavelengths.numRows;
  return {
    name,
    band,
    source: "measured",
    wavelengthsAngstrom: wavelengths.numbers("wavelength"),
    throughputs: detectors.map((_, row) => values.subarray(row * count, (row + 1) * count)),
    detectors: Number.isNaN(detectors[0]) ? undefined : detectors,
  };
}
