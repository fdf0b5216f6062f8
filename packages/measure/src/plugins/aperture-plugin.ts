import { field } from "@skyloom/task";
import { sumAperture } from "../pixels/aperture.ts";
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
  readonly #apertures = this.config.radii.map((radius) => {
    const label = radiusLabel(radius);
    const [flux, fluxErr, flag] = [`${label}_instFlux`, `${label}_instFluxErr`, `${label}_flag`];
    return { radius, label, flux, fluxErr, flag, truncated: `${label}_flag_apertureTruncated` };
  });

  override columns(): PluginColumns {
    const columns: Record<string, PluginColumn> = {};
    for (const { radius, label, truncated } of this.#apertures) {
      const specs = Object.entries(fluxColumns(`Flux within a radius of ${radius} pixels`));
      for (const [name, spec] of specs) columns[`${label}_${name}`] = spec;
      columns[truncated] = flagColumn("The aperture runs off the image.");
    }
    return columns;
  }

  override measure({ pixels, x, y }: MeasuredSource): Measured {
    const room = distanceToEdge(pixels, x, y);
    const measured: Record<string, number | boolean> = {};
    for (const aperture of this.#apertures) {
      if (aperture.radius > room) {
        measured[aperture.flag] = true;
        measured[aperture.truncated] = true;
        continue;
      }
      const { flux, fluxErr, holeFraction } = sumAperture(pixels, x, y, aperture.radius);
      if (holeFraction > MAX_HOLE_FRACTION) measured[aperture.flag] = true;
      if (fluxErr === 0) continue;
      measured[aperture.flux] = flux;
      measured[aperture.fluxErr] = fluxErr;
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
