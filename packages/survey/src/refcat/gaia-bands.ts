import { findColumn, type Table } from "@skyloom/table";
import { nanojanskyToMagnitude } from "../photo-calib/magnitudes.ts";
import { type BandFluxes, fluxesOfMagnitudes } from "./read-fluxes.ts";

interface GaiaRelation {
  /** Of G minus the band, in rising powers of BP - RP. */
  readonly coefficients: readonly number[];
  readonly bluest: number;
}

/** The Johnson-Cousins and SDSS relations of Gaia DR3 (Riello et al. 2021, A&A 649, A3). */
const RELATIONS: Readonly<Record<string, GaiaRelation>> = {
  B: { coefficients: [0.01448, -0.6874, -0.3604, 0.06718, -0.006061], bluest: 0 },
  V: { coefficients: [-0.02704, 0.01424, -0.2156, 0.01426], bluest: -0.5 },
  R: { coefficients: [-0.02275, 0.3961, -0.1243, -0.01396, 0.003775], bluest: 0 },
  I: { coefficients: [0.01753, 0.76, -0.0991], bluest: 0 },
  g: { coefficients: [0.2199, -0.6365, -0.1548, 0.0064], bluest: 0.3 },
  r: { coefficients: [-0.09837, 0.08592, 0.1907, -0.1701, 0.02263], bluest: 0 },
  i: { coefficients: [-0.293, 0.6404, -0.09609, -0.002104], bluest: 0.5 },
};

/** Redder than this, dwarfs and giants part ways. */
const REDDEST = 2;
/** About the scatter of the relations. */
const ERROR_MAG = 0.05;

/** The usual optical bands, estimated for a catalogue that has Gaia's and no others. */
export function estimateFromGaia(table: Table, bands: ReadonlyMap<string, BandFluxes>): Map<string, BandFluxes> {
  const [g, bp, rp] = ["G", "BP", "RP"].map((band) => bands.get(band)?.fluxNjy.map(nanojanskyToMagnitude));
  const colorColumn = findColumn(table, ["bp_rp"]);
  const colors = colorColumn ? table.numbers(colorColumn) : rp && bp?.map((blue, row) => blue - rp[row]);
  if (!g || !colors || Object.keys(RELATIONS).some((band) => bands.has(band))) return new Map();
  const errors = g.map(() => ERROR_MAG);
  const estimates = Object.entries(RELATIONS).map(([band, { coefficients, bluest }]) => {
    const magnitudes = colors.map((color, row) => {
      const offset = coefficients.reduceRight((sum, coefficient) => sum * color + coefficient, 0);
      return color >= bluest && color <= REDDEST ? g[row] - offset : Number.NaN;
    });
    return [band, fluxesOfMagnitudes(magnitudes, errors)] as const;
  });
  return new Map(estimates);
}
