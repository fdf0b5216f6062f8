import { findColumn, type Table } from "@skyloom/table";

const TRUE_WORD = /^(t|true|y|yes|1|x|variable|galaxy|extended)$/i;
/** The short ones are the Legacy Surveys' models of galaxies. */
const GALAXY_TYPE = /^(gal.*|extended|rex|exp|dev|ser|comp)$/i;
const SDSS_GALAXY = 3;
const SDSS_STAR = 6;
/** Pan-STARRS calls a source extended if its PSF magnitude is this much fainter than its Kron magnitude. */
const PSF_MINUS_KRON_MAG = 0.05;

function readFlag(table: Table, names: readonly string[]): Uint8Array | undefined {
  const name = findColumn(table, names);
  if (!name) return undefined;
  if (table.field(name).type === "string")
    return Uint8Array.from(table.strings(name), (text) => Number(TRUE_WORD.test(text.trim())));
  return Uint8Array.from(table.numbers(name), (value) => Number(value >= 0.5));
}

function resolvedByType(table: Table): Uint8Array | undefined {
  const name = findColumn(table, ["type", "objType", "class", "cl"]);
  if (!name) return undefined;
  if (table.field(name).type === "string")
    return Uint8Array.from(table.strings(name), (type) => Number(GALAXY_TYPE.test(type.trim())));
  const types = table.numbers(name);
  return types.includes(SDSS_STAR) ? Uint8Array.from(types, (type) => Number(type === SDSS_GALAXY)) : undefined;
}

function resolvedByStellarity(table: Table): Uint8Array | undefined {
  const name = findColumn(table, ["class_star"]);
  return name ? Uint8Array.from(table.numbers(name), (chance) => Number(chance >= 0 && chance < 0.5)) : undefined;
}

function resolvedByKron(table: Table): Uint8Array | undefined {
  const [psf, kron] = [findColumn(table, ["iMeanPSFMag", "imag"]), findColumn(table, ["iMeanKronMag", "iKmag"])];
  if (!psf || !kron) return undefined;
  const krons = table.numbers(kron);
  return Uint8Array.from(table.numbers(psf), (mag, row) =>
    Number(krons[row] > 0 && mag - krons[row] > PSF_MINUS_KRON_MAG),
  );
}

/** A catalogue that does not say is taken to list steady stars with good photometry. */
export function readFlags(table: Table): Record<"photometric" | "resolved" | "variable", Uint8Array> {
  const none = new Uint8Array(table.numRows);
  return {
    photometric: readFlag(table, ["photometric", "is_photometric", "clean"]) ?? none.map(() => 1),
    resolved:
      readFlag(table, ["resolved", "is_resolved", "extended", "extendedness", "is_galaxy"]) ??
      resolvedByType(table) ??
      resolvedByStellarity(table) ??
      resolvedByKron(table) ??
      none,
    variable: readFlag(table, ["variable", "is_variable", "phot_variable_flag", "VarFlag"]) ?? none,
  };
}
