import { MaskPlane, type MaskPlaneName } from "@skyloom/survey";
import { distanceToEdge, maskWithin } from "../pixels/planes.ts";
import {
  flagColumn,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type PluginColumn,
  type PluginColumns,
} from "./plugin.ts";

const PLANE_OF_FLAG: Readonly<Record<string, MaskPlaneName>> = {
  edge: "EDGE",
  interpolated: "INTRP",
  saturated: "SAT",
  cr: "CR",
  bad: "BAD",
  suspect: "SUSPECT",
  nodata: "NO_DATA",
  clipped: "CLIPPED",
  rejected: "REJECTED",
  sensor_edge: "SENSOR_EDGE",
  inexact_psf: "INEXACT_PSF",
};

/** Takes in the 3 x 3 pixels around a pixel's centre. */
const CENTRE_RADIUS_PX = 1.5;

export class PixelFlagsPlugin extends MeasurementPlugin {
  static override readonly doc: string = "Which mask planes are set under a source, and at its centre.";
  readonly #flags = Object.entries(PLANE_OF_FLAG).map(([name, plane]) => ({
    plane,
    bit: MaskPlane[plane],
    anywhere: `flag_${name}`,
    atCentre: `flag_${name}Center`,
  }));

  override columns(): PluginColumns {
    const columns: Record<string, PluginColumn> = {
      flag: flagColumn("The mask could not be read at the source."),
      flag_offimage: flagColumn("The centroid is off the image."),
    };
    for (const { plane, anywhere, atCentre } of this.#flags) {
      columns[anywhere] = flagColumn(`A pixel of the source is masked ${plane}.`);
      columns[atCentre] = flagColumn(`One of the 3 x 3 pixels at the centroid is masked ${plane}.`);
    }
    return columns;
  }

  override measure(source: MeasuredSource): Measured {
    const { pixels, x, y } = source;
    if (!(distanceToEdge(pixels, x, y) >= 0)) return { flag: true, flag_offimage: true, flag_edge: true };
    const centreBits = maskWithin(pixels, Math.round(x), Math.round(y), CENTRE_RADIUS_PX);
    const bits = source
      .extent()
      .reduce((found, part) => found | maskWithin(pixels, part.x, part.y, part.radius), centreBits);
    const measured: Record<string, boolean> = {};
    for (const { bit, anywhere, atCentre } of this.#flags) {
      if (bits & bit) measured[anywhere] = true;
      if (centreBits & bit) measured[atCentre] = true;
    }
    return measured;
  }
}
