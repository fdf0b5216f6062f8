import type { Exposure, Psf } from "@skyloom/survey";
import { Task } from "@skyloom/task";
import type { Ellipse } from "../pixels/ellipse.ts";
import type { FilledPlanes, Point } from "../pixels/planes.ts";
import type { Stamp } from "../pixels/stamp.ts";

export interface PluginColumn {
  readonly doc: string;
  readonly unit?: string;
  /** The default is `float64`. */
  readonly type?: "float64" | "float32" | "int32" | "flag";
}

/** A plugin's columns, by the part of the name that follows the plugin's own. */
export type PluginColumns = Readonly<Record<string, PluginColumn>>;

/** Values for some of a plugin's columns. A number that is left out is NaN, and a flag is not set. */
export type Measured = Readonly<Record<string, number | boolean>>;

/**
 * When a plugin runs. At `surroundings` every source is subtracted, this one too. The next three see this source
 * alone. `catalogue` comes after the aperture corrections, and is for values that derive from other columns.
 */
export type MeasurementStage = "surroundings" | "centroid" | "shape" | "flux" | "catalogue";

/** The source that a plugin measures. Its position is that of the centroid slot, once that has been measured. */
export interface MeasuredSource extends Point {
  readonly exposure: Exposure;
  readonly psf: Psf;
  /** The whole frame, with the other sources subtracted. Do not write to it. */
  readonly pixels: FilledPlanes;
  /** The moments of the shape slot, unless that has failed or is yet to be measured. */
  readonly shape: Ellipse | undefined;
  /** In forced measurement, the source that this one is fixed to. */
  readonly reference: ReferenceSource | undefined;
  /** Circles that cover the source's light: one for each child, if it is a parent. */
  extent(): readonly (Point & { readonly radius: number })[];
  /** A star of unit flux at the source's position, out to about twice the FWHM. Do not write to it. */
  psfCore(): Stamp;
  /** A value measured so far, by its column's name or slot. Flags are 0 or 1; an unknown column is NaN. */
  get(column: string): number;
}

export interface ReferenceSource {
  /** A value of the reference catalogue, in that catalogue's own pixels. An unknown column is NaN. */
  get(column: string): number;
  /** The reference's columns `PREFIX_xx`, `_yy` and `_xy`, carried to this exposure's pixels. */
  moments(prefix: string): Ellipse;
}

/** Measures one property of every source. Its columns take the name under which it is registered as their prefix. */
export abstract class MeasurementPlugin extends Task {
  static override readonly requiredMethods: readonly string[] = ["columns", "measure"];

  readonly stage: MeasurementStage = "flux";
  /** Whether its `instFlux` is scaled so that a star's equals the calibration flux. */
  readonly isApertureCorrected: boolean = false;

  abstract columns(): PluginColumns;

  abstract measure(source: MeasuredSource): Measured;
}

export function flagColumn(doc: string): PluginColumn {
  return { doc, type: "flag" };
}

export function fluxColumns(what: string): PluginColumns {
  return {
    instFlux: { doc: `${what}.`, unit: "count" },
    instFluxErr: { doc: "1-sigma uncertainty of the flux.", unit: "count" },
    flag: flagColumn("The flux could not be measured, or should not be trusted."),
  };
}

/** The columns xx, yy and xy, between a prefix and a suffix. */
export function momentColumns(what: string, prefix = "", suffix = ""): PluginColumns {
  const axes = ["xx", "yy", "xy"];
  return Object.fromEntries(
    axes.map((axis) => [prefix + axis + suffix, { doc: `${what}, ${axis}.`, unit: "pixel^2" }]),
  );
}
