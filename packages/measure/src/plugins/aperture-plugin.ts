import { field } from "@skyloom/task";
import { sumApertures } from "../pixels/aperture.ts";
import { distanceToEdge } from "../pixels/planes.ts";
import {
  flagColumn,
  fluxColumns,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type PluginColumn,
  type PluginColumns,
} from "./plugin.ts";

/** Holes are filled with the source's model, which is sound only while they are few. */
const MAX_HOLE_FRACTION = 0.05;

export class CircularApertureFluxPlugin extends MeasurementPlugin.withConfig({
  radii: field.list({
    of: field.number({ min: 0.1, max: 1000, doc: "A radius." }),
    default: [3, 4.5, 6, 8, 9, 12, 17, 25, 35],
    unit: "pixel",
    doc: "Radii of the apertures.",
  }),
}) {
  static override readonly doc: string = "Sums in circles, with each pixel weighted by its exact overlap.";
  readonly #radii = [...new Set(this.config.radii)].sort((a, b) => a - b);
  readonly #apertures = this.#radii.map((radius) => {
    const label = radiusLabel(radius);
    const flux = `${label}_instFlux`;
    const fluxErr = `${label}_instFluxErr`;
    const flag = `${label}_flag`;
    return { radius, label, flux, fluxErr, flag, truncated: `${label}_flag_apertureTruncated` };
  });
  readonly #unmeasured: Measured = Object.fromEntries(
    Object.entries(this.columns()).map(([name, { type }]) => [name, type === "flag" || Number.NaN]),
  );

  override columns(): PluginColumns {
    const columns: Record<string, PluginColumn> = {};
    for (const { radius, label, truncated } of this.#apertures) {
      const specs = Object.entries(fluxColumns(`Flux within a radius of ${radius} pixels`));
      for (const [name, spec] of specs) columns[`${label}_${name}`] = spec;
      columns[truncated] = flagColumn("The aperture runs off the image.");
    }
    return columns;
  }

  override measure(source: MeasuredSource): Measured {
    const room = distanceToEdge(source.pixels, source.x, source.y);
    const fitting = this.#radii.filter((radius) => radius <= room);
    const sums = sumApertures(source.pixels, source, fitting);
    const measured: Record<string, number | boolean> = { ...this.#unmeasured };
    for (let i = 0; i < sums.length; i++) {
      const aperture = this.#apertures[i];
      measured[aperture.truncated] = false;
      measured[aperture.flag] = sums[i].holeFraction > MAX_HOLE_FRACTION;
      if (sums[i].fluxErr === 0) continue;
      measured[aperture.flux] = sums[i].flux;
      measured[aperture.fluxErr] = sums[i].fluxErr;
    }
    return measured;
  }
}

/** A radius as it stands in a column's name: `4_5` or `12_0`. */
function radiusLabel(radiusPx: number): string {
  return (Number.isInteger(radiusPx) ? radiusPx.toFixed(1) : String(radiusPx)).replace(".", "_");
}

/** The radius of the aperture whose columns have this prefix, if it is one. */
export function apertureRadius(prefix: string): number | undefined {
  const match = /^base_CircularApertureFlux_(\d+)_(\d+)$/.exec(prefix);
  return match ? Number(`${match[1]}.${match[2]}`) : undefined;
}
