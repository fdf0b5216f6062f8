import { counted, type Logger, suggest, UserError } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import { type ColumnSpec, findColumn, Table } from "@skyloom/table";
import { nanojanskyToMagnitude } from "../photo-calib/magnitudes.ts";
import { type BandColumn, findBandColumns } from "./band-columns.ts";
import { bandsFromColorIndices } from "./color-index-bands.ts";
import { estimateFromGaia } from "./gaia-bands.ts";
import { readAstrometry } from "./read-astrometry.ts";
import { readFlags } from "./read-flags.ts";
import { type BandFluxes, readBandFluxes } from "./read-fluxes.ts";
import { REFERENCE_FIELDS } from "./reference-schema.ts";

/** What a table does not say about itself. */
export interface CatalogHints {
  /** The table's column for each usual name, such as `{ ra: "alpha", V_mag: "m_vis" }`. */
  readonly columns?: Readonly<Record<string, string>>;
  /** Units by the table's column, in place of those that it states. */
  readonly units?: Readonly<Record<string, string>>;
  /** The unit of fluxes that state none. */
  readonly fluxUnit?: string;
  /** The Julian year of the positions, such as 2016.0. */
  readonly epochYear?: number;
}

interface ConvertedCatalog {
  readonly stars: Table;
  /** The column that each band came from. */
  readonly bands: Readonly<Record<string, string>>;
}

/** The median magnitude of any real reference catalogue. Outside it, a unit is wrong. */
const PLAUSIBLE_MEDIAN_MAG = { min: 2, max: 32 };

function applyHints(table: Table, { columns = {}, units = {} }: CatalogHints): Table {
  const known = (name: string): string => {
    const found = findColumn(table, [name]);
    if (!found) throw new UserError(`there is no column "${name}".`, { hint: suggest(name, table.columnNames) });
    return table.field(found).name;
  };
  const unitOf = new Map(Object.entries(units).map(([name, unit]) => [known(name), unit]));
  const withUnits = table.columns.map((column) => ({ ...column, unit: unitOf.get(column.name) ?? column.unit }));
  const renamed = Object.entries(columns).map(([name, theirs]) => ({
    ...withUnits[table.columnNames.indexOf(known(theirs))],
    name,
  }));
  const gone = new Set([...Object.keys(columns), ...Object.values(columns).map(known)]);
  return new Table([...renamed, ...withUnits.filter(({ name }) => !gone.has(name))], { meta: table.meta });
}

/** Rubin's format version, for a table that Rubin's software wrote. Version 0 has no card to say so. */
function rubinVersion(table: Table, isShard: boolean): number | undefined {
  const { REFCAT_FORMAT_VERSION: stated, AFW_TABLE_VERSION: afw } = table.meta;
  if (stated !== undefined) return Number(stated);
  const hasOldErrors = table.columnNames.some((name) => name.endsWith("_fluxSigma"));
  return table.has("coord_ra") && (afw !== undefined || (isShard && hasOldErrors)) ? 0 : undefined;
}

function checkPlausible({ band, column }: BandColumn, { fluxNjy }: BandFluxes): void {
  const typical = nanojanskyToMagnitude(median(fluxNjy.filter((flux) => flux > 0)));
  if (!(typical < PLAUSIBLE_MEDIAN_MAG.min || typical > PLAUSIBLE_MEDIAN_MAG.max)) return;
  throw new UserError(
    `column "${column}" gives a median magnitude of ${typical.toFixed(1)} in ${band}, which no catalogue of stars has.`,
    {
      hint: `Its unit is probably wrong. Give the right one with --unit ${column}=nJy, or Jy.`,
    },
  );
}

function readBands(
  table: Table,
  fluxUnit: string | undefined,
  log: Logger,
): [Map<string, BandFluxes>, Record<string, string>] {
  const sources = findBandColumns(table);
  if (sources.length === 0) {
    throw new UserError(
      `there is no column of magnitudes or fluxes among: ${table.columnNames.slice(0, 30).join(", ")}.`,
      {
        hint: "Name one with --column V_mag=NAME or --column V_flux=NAME, where V is its band.",
      },
    );
  }
  const fluxes = new Map(sources.map((source) => [source.band, readBandFluxes(table, source, fluxUnit)]));
  for (const source of sources) checkPlausible(source, fluxes.get(source.band) as BandFluxes);
  const origins = Object.fromEntries(sources.map(({ band, column }) => [band, column]));
  for (const [band, derived] of bandsFromColorIndices(table, fluxes)) {
    fluxes.set(band, derived.fluxes);
    origins[band] = derived.origin;
  }
  const estimates = estimateFromGaia(table, fluxes);
  if (estimates.size > 0) {
    log.warn(
      `${[...estimates.keys()].join(", ")} are estimated from Gaia's G and BP-RP, to about 0.05 mag for each star.`,
    );
  }
  for (const band of estimates.keys()) origins[band] = "G and BP-RP";
  return [new Map([...fluxes, ...estimates]), origins];
}

/** The table's own ids if they are all integers, and otherwise row numbers. */
function readIds(table: Table, firstRow: number): BigInt64Array {
  const name = findColumn(table, ["id", "source_id", "objID", "objectId", "Source"]);
  const texts = name ? table.strings(name) : [];
  const areIntegers = name !== undefined && texts.every((text) => /^-?\d{1,20}$/.test(text));
  if (areIntegers) return BigInt64Array.from(texts, BigInt);
  return BigInt64Array.from({ length: table.numRows }, (_, row) => BigInt(firstRow + row + 1));
}

interface ConversionOptions extends CatalogHints {
  /** Whether the file is named for an HTM trixel, as Rubin's shards are. */
  readonly isShard?: boolean;
  /** How many rows came before, in other files. */
  readonly firstRow?: number;
  readonly log: Logger;
}

/** Any table of stars as a reference catalogue: degrees, nJy, and skyloom's column names. */
export function convertCatalog(given: Table, options: ConversionOptions): ConvertedCatalog {
  const { log, epochYear, isShard = false, firstRow = 0 } = options;
  const table = applyHints(given, options);
  const version = rubinVersion(table, isShard);
  const isInJanskys =
    version === 0 &&
    options.fluxUnit === undefined &&
    findBandColumns(table).some(({ column }) => table.field(column).unit === "");
  if (isInJanskys) log.warn("this is a version 0 catalogue, with fluxes in Jy. They are converted to nJy.");

  const astrometry = readAstrometry(table, { isRubin: version !== undefined, epochYear, log });
  const values = { id: readIds(table, firstRow), ...astrometry, ...readFlags(table) } as Record<
    string,
    ColumnSpec["data"] | undefined
  >;
  const columns: Record<string, ColumnSpec> = {};
  for (const [name, field] of Object.entries(REFERENCE_FIELDS)) {
    const data = values[name];
    if (data) columns[name] = { ...field, data };
  }
  const [fluxes, bands] = readBands(table, isInJanskys ? "Jy" : options.fluxUnit, log);
  for (const [band, { fluxNjy, errorNjy }] of fluxes) {
    columns[`${band}_flux`] = { data: fluxNjy, unit: "nJy", doc: `Flux in ${band}.` };
    columns[`${band}_fluxErr`] = { data: errorNjy, unit: "nJy", doc: `Error of the flux in ${band}.` };
  }
  const all = new Table(columns);
  const [ra, dec] = [all.numbers("coord_ra"), all.numbers("coord_dec")];
  const stars = all.filter((row) => Number.isFinite(ra[row] + dec[row]));
  if (stars.numRows < all.numRows)
    log.warn(`left out ${counted(all.numRows - stars.numRows, "row")} with no position.`);
  return { stars, bands };
}
