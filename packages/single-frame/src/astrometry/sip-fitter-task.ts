import { meanSkyPoint, type SkyPoint, TangentPlane, type Wcs } from "@skyloom/sky";
import type { Box } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import { fitPlaneModel, type PlaneModel, RIGID_FORM } from "./fit/plane-model.ts";
import { fitRobustly, type Observation } from "./fit/robust-fit.ts";
import { approximateWithTanSip, gridOver } from "./fit/tan-sip.ts";
import { FramePlane } from "./frame-plane.ts";
import type { Point } from "./pattern/point-grid.ts";
import type { StarPair } from "./star-pairs.ts";

export interface FitRequest {
  /** Some may be wrong. */
  readonly pairs: readonly StarPair[];
  /** The first guess, of which only the distortion is trusted. */
  readonly wcs: Wcs;
  readonly bbox: Box;
}

export interface WcsFit {
  readonly wcs: Wcs;
  /** For each pair, whether it survived the clipping. */
  readonly used: readonly boolean[];
  /** The order of the polynomial that the stars supported; 0 for a shift, turn and scaling alone. */
  readonly order: number;
  /** The fit's own standard error where on the frame that is largest. */
  readonly worstErrorArcsec: number;
}

const FRAME_MIDDLE: Point = { x: 0, y: 0 };

export class FitTanSipWcsTask extends Task.withConfig({
  order: field.integer({
    default: 5,
    min: 0,
    max: 7,
    doc: "The highest order to fit; a lower one is used unless the stars call for it. 0 only shifts, turns and scales.",
  }),
  rejSigma: field.number({ default: 3.5, above: 1, doc: "Clip stars whose residual is this many times their error." }),
}) {
  static override readonly doc = "Fits a TAN-SIP WCS to matched stars, with clipping, at the order that they support.";

  /** Undefined if the pairs determine no WCS at all. */
  run({ pairs, wcs, bbox }: FitRequest): WcsFit | undefined {
    if (pairs.length < 3) return undefined;
    const plane = new FramePlane(wcs, bbox);
    const pixelsPerDeg = 3600 / plane.pixelScaleArcsec;
    const halfSize = Math.max(plane.width, plane.height) / 2;
    const undistort = ({ x, y }: Point): Point => {
      const point = plane.fromPixel(x, y);
      return { x: point.x / halfSize, y: point.y / halfSize };
    };
    const observeOn = (tangent: TangentPlane): Observation[] =>
      pairs.map(({ source, reference }) => {
        const { xi, eta } = tangent.project(reference);
        const variance = source.errorPx ** 2 + (reference.errorArcsec / plane.pixelScaleArcsec) ** 2;
        return { from: undistort(source), to: { x: xi * pixelsPerDeg, y: eta * pixelsPerDeg }, variance };
      });
    const predictSky = (model: PlaneModel, tangent: TangentPlane, point: Point): SkyPoint => {
      const { x, y } = model.predict(point);
      return tangent.deproject(x / pixelsPerDeg, y / pixelsPerDeg);
    };

    // Both planes must touch the sky at the same place, or their difference would pass for distortion.
    const roughTangent = new TangentPlane(meanSkyPoint(pairs.map(({ reference }) => reference)));
    const rough = fitPlaneModel(
      observeOn(roughTangent),
      pairs.map(() => 1),
      RIGID_FORM,
    );
    if (!rough) return undefined;
    const tangent = new TangentPlane(predictSky(rough, roughTangent, FRAME_MIDDLE));

    const frame = gridOver(bbox).map(undistort);
    const fit = fitRobustly(observeOn(tangent), {
      maxOrder: this.config.order,
      rejectSigma: this.config.rejSigma,
      frame,
    });
    if (!fit) return undefined;
    const { model, weights } = fit;
    return {
      wcs: approximateWithTanSip((pixel) => predictSky(model, tangent, undistort(pixel)), bbox, model.form.order),
      used: weights.map((weight) => weight > 0),
      order: model.form.order,
      worstErrorArcsec: Math.sqrt(2 * Math.max(...frame.map(model.variance))) * plane.pixelScaleArcsec,
    };
  }
}
