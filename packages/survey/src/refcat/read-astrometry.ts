import { type Logger, UserError } from "@skyloom/base";
import { JD_OF_MJD_ZERO, julianYearToMjd, MAS_PER_DEG, MJD_OF_1970, RAD_PER_DEG, SECONDS_PER_DAY } from "@skyloom/sky";
import { anglesInDegrees, findColumn, type Table } from "@skyloom/table";

interface AstrometryOptions {
  /** Set for a table that Rubin's software wrote, whose angles are radians whether it says so or not. */
  readonly isRubin: boolean;
  /** The Julian year of the positions, if the user gave it. */
  readonly epochYear?: number;
  readonly log: Logger;
}

const POSITION_NAMES = [
  ["ra", "dec"],
  ["coord_ra", "coord_dec"],
  ["RA_ICRS", "DE_ICRS"],
  ["RAJ2000", "DEJ2000"],
  ["RAJ2000", "DECJ2000"],
  ["raMean", "decMean"],
  ["raStack", "decStack"],
  ["RAdeg", "DEdeg"],
  ["ra_deg", "dec_deg"],
  ["ra", "de"],
  ["ra", "decl"],
  ["RA2000", "DEC2000"],
  ["ALPHA_J2000", "DELTA_J2000"],
  ["right ascension", "declination"],
  ["_RAJ2000", "_DEJ2000"],
  ["_RA", "_DE"],
] as const;

const MAS_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(mas|milliarc)/i, 1],
  [/^(arcs|")/i, 1e3],
  [/^deg/i, MAS_PER_DEG],
  [/^rad/i, MAS_PER_DEG / RAD_PER_DEG],
];
/** What Pan-STARRS and SDSS write for a value that they lack. */
const NO_VALUE = [-999, -9999];
const GAIA_DR3_EPOCH = 2016;

function findPositionColumns(table: Table): [ra: string, dec: string] {
  for (const [raName, decName] of POSITION_NAMES) {
    const [ra, dec] = [findColumn(table, [raName]), findColumn(table, [decName])];
    if (ra && dec) return [ra, dec];
  }
  throw new UserError(
    `there are no columns of right ascension and declination among: ${table.columnNames.slice(0, 30).join(", ")}.`,
    {
      hint: "Name them with --column ra=NAME --column dec=NAME.",
    },
  );
}

function readPositions(table: Table, [raName, decName]: readonly string[], isRubin: boolean): Float64Array[] {
  const inRadians = (name: string): Table => table.withColumns({ [name]: { ...table.field(name), unit: "rad" } });
  const hasNoUnit = table.field(raName).unit === "";
  const ra = anglesInDegrees(isRubin && hasNoUnit ? inRadians(raName) : table, raName, "ra");
  const dec = anglesInDegrees(isRubin && hasNoUnit ? inRadians(decName) : table, decName, "dec");
  const couldBeRadians =
    !ra.some((angle) => angle > 2 * Math.PI) && !dec.some((angle) => Math.abs(angle) > Math.PI / 2);
  if (!isRubin && hasNoUnit && /^coord_/i.test(raName) && couldBeRadians) {
    throw new UserError(`"${raName}" and "${decName}" have no unit, and could be in degrees or in radians.`, {
      hint: `Give it with --unit ${raName}=rad --unit ${decName}=rad, or =deg.`,
    });
  }
  return [ra.map((angle) => (angle < 0 ? angle + 360 : angle)), dec];
}

/** A small angle in mas, or a motion in mas a year. Rubin's tables have no customary unit for them. */
function readMas(table: Table, names: readonly string[], isRubin: boolean): Float64Array | undefined {
  const name = findColumn(table, names);
  if (!name) return undefined;
  const { unit } = table.field(name);
  const values = table.numbers(name).map((value) => (NO_VALUE.includes(value) ? Number.NaN : value));
  if (unit === "") return isRubin ? undefined : values;
  const scale = MAS_PER_UNIT.find(([spelling]) => spelling.test(unit))?.[1];
  if (scale !== undefined) return values.map((value) => value * scale);
  throw new UserError(`column "${name}" is in "${unit}", which is not an angle.`, {
    hint: `Mend it with --unit ${name}=mas.`,
  });
}

/** A year, an MJD, a JD and Unix seconds are told apart by their size. */
function toMjd(epoch: number): number {
  if (epoch > 1800 && epoch < 2200) return julianYearToMjd(epoch);
  if (epoch > 10_000 && epoch < 100_000) return epoch;
  if (epoch > JD_OF_MJD_ZERO && epoch < JD_OF_MJD_ZERO + 100_000) return epoch - JD_OF_MJD_ZERO;
  return epoch > 1e8 ? MJD_OF_1970 + epoch / SECONDS_PER_DAY : Number.NaN;
}

function guessEpochYear(table: Table, raName: string, log: Logger): number | undefined {
  const documented = /\bEp(?:och)?\s*[= ]\s*J?(\d{4}(?:\.\d+)?)/i.exec(table.field(raName).doc)?.[1];
  if (documented) return Number(documented);
  const isGaia = findColumn(table, ["phot_g_mean_mag", "bp_rp", "BPmag", "source_id"]) !== undefined;
  const year = raName.includes("2000") ? 2000 : isGaia ? GAIA_DR3_EPOCH : undefined;
  const outcome =
    year === undefined
      ? "they will not be applied"
      : `taking ${year.toFixed(1)}${year === 2000 ? "" : ", as in Gaia DR3"}`;
  log.warn(`the catalogue has proper motions but no epoch; ${outcome}. Give it with --epoch.`);
  return year;
}

function readEpochs(table: Table, raName: string, { epochYear, log }: AstrometryOptions): Float64Array | undefined {
  const column = findColumn(table, ["epoch", "ref_epoch", "epochMean"]);
  if (epochYear === undefined && column) {
    const isText = table.field(column).type === "string";
    const epochs = isText ? table.strings(column).map((text) => Number(text.replace(/^J/, ""))) : table.numbers(column);
    return Float64Array.from(epochs, toMjd);
  }
  const year = epochYear ?? guessEpochYear(table, raName, log);
  return year === undefined ? undefined : new Float64Array(table.numRows).fill(julianYearToMjd(year));
}

/** Positions, with their errors and motions where the table has them, under the names of a stored catalogue. */
export function readAstrometry(table: Table, options: AstrometryOptions): Record<string, Float64Array | undefined> {
  const { isRubin } = options;
  const positionNames = findPositionColumns(table);
  const [ra, dec] = readPositions(table, positionNames, isRubin);
  const errorDeg = (rubin: string, gaia: string, vizier: string): Float64Array | undefined => {
    const masByCustom = findColumn(table, ["source_id"]) ? readMas(table, [gaia], false) : undefined;
    return (readMas(table, [rubin, gaia, vizier], true) ?? masByCustom)?.map((mas) => mas / MAS_PER_DEG);
  };
  const pmRa = readMas(table, ["pm_ra", "pm_ra_cosdec", "pmRAcosDec"], isRubin);
  const pmDec = readMas(table, ["pm_dec", "pmDE"], isRubin);
  const epoch = pmRa && pmDec && readEpochs(table, positionNames[0], options);
  // Rubin sets a flag where a catalogue has no value.
  const unlessFlagged = (values: Float64Array | undefined, flag: string): Float64Array | undefined => {
    const flags = table.has(flag) ? table.flags(flag) : undefined;
    return flags ? values?.map((value, row) => (flags[row] ? Number.NaN : value)) : values;
  };
  return {
    coord_ra: ra,
    coord_dec: dec,
    coord_raErr: errorDeg("coord_raErr", "ra_error", `e_${positionNames[0]}`),
    coord_decErr: errorDeg("coord_decErr", "dec_error", `e_${positionNames[1]}`),
    pm_ra: epoch && unlessFlagged(pmRa, "pm_flag"),
    pm_dec: epoch && unlessFlagged(pmDec, "pm_flag"),
    epoch,
    parallax: unlessFlagged(readMas(table, ["parallax", "Plx"], isRubin), "parallax_flag"),
  };
}
