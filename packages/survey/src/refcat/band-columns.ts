import type { Table } from "@skyloom/table";
import { UNNAMED_BAND } from "./reference-schema.ts";

/** A column of one band's magnitudes or fluxes. */
export interface BandColumn {
  readonly band: string;
  readonly kind: "magnitude" | "flux";
  readonly column: string;
  readonly errorColumn?: string;
}

const BAND = "(u|g|r|i|z|y|b|v|j|h|k|ks|bp|rp|w[1-4]|nuv|fuv|[ugriz]['p]|[ri]c)";
const NAME = "([a-z][a-z\\d]*)";

/** Spellings of a band's column, the most trusted first. */
const SPELLINGS: readonly (readonly [BandColumn["kind"], string])[] = [
  ["magnitude", `phot_(g|bp|rp)_mean_mag`],
  ["magnitude", `${BAND}_?(?:mean)?_?psf_?(?:mag)?`],
  ["magnitude", `(?:wavg_)?(?:psf_?mag|mag_?psf)_${BAND}`],
  ["magnitude", `${BAND}_(?:jkc|sdss|ps1)_mag`],
  ["magnitude", `${BAND}_?(?:mag|magnitude|m)`],
  ["magnitude", `(?:mag|johnson|sloan|sdss|cousins)_?${BAND}`],
  ["magnitude", BAND],
  ["magnitude", "(gaia)_?(?:mag)?"],
  ["magnitude", `(?:c?model_?mag|mag_auto)_${BAND}`],
  ["flux", `${BAND}_?(?:psf)?_?flux`],
  ["flux", `(?:psf)?flux_${BAND}`],
  ["magnitude", `${NAME}_mag`],
  ["flux", `(\\w+)_flux`],
  ["magnitude", "(mag|magnitude)"],
  ["flux", "(flux)"],
];

const NOT_A_BAND = /^(e|err|error|sigma|d|delta|abs|true|inst|model|psf|aper|auto|iso|kron|petro)$/i;
/** The Gaia archive gives these beside its magnitudes, in units of its own. */
const GAIA_FLUX = /^(phot_(g|bp|rp)_mean|._(jkc|sdss|ps1))_flux$/i;

function errorSpellings(column: string, label: string): string[] {
  const suffixes = ["Err", "_err", "_error", "Error", "Sigma", "_sigma", "_unc", "_e", "sigcom"];
  const prefixes = ["e_", "err_", "error_", "sigma_", "sig_", "e", "d"];
  const inside = /^(.*(?:mag|flux))(_.+)$/i.exec(column);
  const band = column.replace(/_?mag$/i, "");
  return [
    ...suffixes.map((suffix) => column + suffix),
    ...prefixes.map((prefix) => prefix + column),
    ...(inside ? [`${inside[1]}Err${inside[2]}`, `${inside[1]}_err${inside[2]}`, `err${inside[2]}`] : []),
    `${band}_err`,
    `e_${band}`,
    `${label}err`,
  ];
}

/** Blanks and hyphens in a heading stand for underscores, and a remark in brackets is no part of it. */
function tidy(name: string): string {
  return name
    .replace(/\(.*\)\s*$/, "")
    .trim()
    .replace(/[\s-]+/g, "_");
}

/** Letter case tells r from R, so a spelling in another case counts only if no other column could claim it. */
function findErrorColumn(names: readonly string[], column: string, label: string): string | undefined {
  const spellings = errorSpellings(tidy(column), label);
  const hasTwin = names.some((name) => name !== column && name.toLowerCase() === column.toLowerCase());
  const folded = spellings.map((spelling) => spelling.toLowerCase());
  return (
    spellings.flatMap((spelling) => names.filter((name) => tidy(name) === spelling))[0] ??
    (hasTwin ? undefined : names.find((name) => folded.includes(tidy(name).toLowerCase())))
  );
}

/** Gives bands their usual case where a header's own case says nothing, as when all of it is in capitals. */
function bandNamer(names: readonly string[], labels: readonly string[]): (label: string) => string {
  const header = names.join("");
  const has = (...bands: string[]): boolean => labels.some((label) => bands.includes(label.toLowerCase()));
  const isRpSloan = has("gp", "ip") && !has("bp");
  const isGaia = has("bp") || (has("rp") && !isRpSloan) || names.some((name) => /^bp.?rp$/i.test(name));
  const isCaseless =
    !/[a-z]/.test(header) || !/[A-Z]/.test(header) || (has("z") && !labels.some((label) => /^[a-z]/.test(label)));
  const isJohnson = has("b", "v") && (!has("g") || isGaia);
  return (label) => {
    const lower = label.toLowerCase();
    if (/^(mag|magnitude|flux)$/.test(lower)) return UNNAMED_BAND;
    if (lower === "gaia") return "G";
    if (/^[ugriz]['p]$/.test(lower) && (lower !== "rp" || isRpSloan)) return lower[0];
    // SkyMapper's v, between its u and g, is violet.
    if (label === "v" && has("g") && has("r") && !has("b")) return label;
    if (/^[ri]c$/.test(lower)) return lower[0].toUpperCase();
    if (/^(bp|rp|v|j|h|k|w\d|nuv|fuv)$/.test(lower) || (lower === "b" && has("v"))) return label.toUpperCase();
    if (lower === "g" && isGaia && !has("r") && !labels.includes("G")) return "G";
    if (!isCaseless || !/^[ugrizy]$/.test(lower)) return label;
    return isJohnson ? label.toUpperCase() : has("g") && has("r") ? lower : label;
  };
}

/** One letter may be something else: a pixel's y, a galactic b, a redshift z. */
function isOtherQuantity(table: Table, column: string): boolean {
  const others = table.columnNames.map((name) => name.toLowerCase());
  const partner = { y: "x", b: "l" }[column.toLowerCase()];
  if (partner) return others.includes(partner);
  return (
    column.toLowerCase() === "z" && table.field(column).type !== "string" && !table.numbers(column).some((z) => z > 7)
  );
}

/** The band of a column whose name gives its photometric system, and so its letter case. */
function bandBySystem(column: string, label: string): string | undefined {
  if (/^phot_.*_mag$|^(johnson|cousins)|_jkc_mag$/i.test(column)) return label.toUpperCase();
  return /^(sloan|sdss)|_(sdss|ps1)_mag$/i.test(column) ? label[0].toLowerCase() : undefined;
}

/** The best column for each band. */
export function findBandColumns(table: Table): BandColumn[] {
  const names = table.columnNames.filter((name) => table.field(name).width === 1 && table.field(name).type !== "flag");
  const hasGaiaMagnitudes = names.some((name) => /^(phot_g_mean|._(jkc|sdss|ps1))_mag$/i.test(name));
  const matches = SPELLINGS.flatMap(([kind, spelling]) =>
    names.flatMap((column) => {
      const label = new RegExp(`^${spelling}$`, "i").exec(tidy(column))?.[1];
      const isUnwanted = label === undefined || NOT_A_BAND.test(label) || isOtherQuantity(table, column);
      if (isUnwanted || (hasGaiaMagnitudes && GAIA_FLUX.test(column))) return [];
      return [{ kind, column, label: bandBySystem(column, label) ?? label }];
    }),
  );
  const nameOf = bandNamer(
    names,
    matches.map(({ label }) => label),
  );
  const found: BandColumn[] = [];
  for (const { kind, column, label } of matches) {
    const isFixed = bandBySystem(column, label) !== undefined || (kind === "flux" && column === `${label}_flux`);
    const band = isFixed ? label : nameOf(label);
    const isTaken = found.some((each) => each.band === band || each.column === column || each.errorColumn === column);
    if (!isTaken && (band !== UNNAMED_BAND || found.length === 0)) {
      found.push({ band, kind, column, errorColumn: findErrorColumn(names, column, label) });
    }
  }
  return found;
}
