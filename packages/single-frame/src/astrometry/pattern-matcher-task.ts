import { RAD_PER_DEG, toVector, type Wcs } from "@skyloom/sky";
import type { Box } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import { FramePlane } from "./frame-plane.ts";
import { findPattern, type Pattern } from "./pattern/find-pattern.ts";
import { scaleOf } from "./pattern/similarity.ts";
import type { ReferenceStar, SourceStar, StarPair } from "./star-pairs.ts";

export interface MatchRequest {
  /** Both lists run from bright to faint. */
  readonly sources: readonly SourceStar[];
  readonly references: readonly ReferenceStar[];
  /** The first guess. */
  readonly wcs: Wcs;
  readonly bbox: Box;
  /** How far the middle of the frame may be from where the first guess puts it. */
  readonly maxOffsetArcsec: number;
}

export class PatternMatcherTask extends Task.withConfig({
  maxRotationDeg: field.number({
    default: 180,
    above: 0,
    max: 180,
    unit: "deg",
    doc: "How far off the rotation may be.",
  }),
  allowMirror: field.boolean({ default: true, doc: "Whether the frame may be the mirror image of its first WCS." }),
  maxScaleError: field.number({
    default: 0.1,
    min: 0,
    max: 0.9,
    doc: "How far off the pixel scale may be, as a fraction.",
  }),
  maxFalseAlarms: field.number({
    default: 1e-4,
    above: 0,
    max: 1,
    doc: "Accept a match only if an unrelated field would give one as good less often than this.",
  }),
}) {
  static override readonly doc = "Recognises the frame's stars in the reference catalogue, at any rotation and parity.";

  /** Enough true pairs to start a fit from, or none if the field is not recognised. */
  run({ sources, references, wcs, bbox, maxOffsetArcsec }: MatchRequest): StarPair[] {
    const { maxRotationDeg, allowMirror, maxScaleError, maxFalseAlarms } = this.config;
    const plane = new FramePlane(wcs, bbox);
    const place = <T>(stars: readonly T[], locate: (star: T) => { x: number; y: number }) =>
      stars
        .map((star, row) => {
          const { x, y } = locate(star);
          return { x, y, row };
        })
        .filter(({ x }) => Number.isFinite(x));
    const pattern = findPattern(
      place(sources, ({ x, y }) => plane.fromPixel(x, y)),
      place(references, (star) => plane.fromVector(toVector(star))),
      {
        width: plane.width,
        height: plane.height,
        maxOffset: maxOffsetArcsec / plane.pixelScaleArcsec,
        maxRotationRad: maxRotationDeg * RAD_PER_DEG,
        maxScaleError,
        allowMirror,
      },
      Math.log10(maxFalseAlarms),
    );
    if (!pattern) return [];
    this.metadata.set("log10FalseAlarms", pattern.log10FalseAlarms);
    if (!(pattern.log10FalseAlarms < Math.log10(maxFalseAlarms))) return [];
    this.#report(pattern, plane);
    return pattern.pairs.map(({ from, to }) => ({ source: sources[from.row], reference: references[to.row] }));
  }

  #report({ transform, pairs }: Pattern, plane: FramePlane): void {
    const offsetArcsec = Math.hypot(transform.shift.x, transform.shift.y) * plane.pixelScaleArcsec;
    const rotationDeg = Math.atan2(transform.im, transform.re) / RAD_PER_DEG;
    this.metadata.set("offsetArcsec", offsetArcsec).set("rotationDeg", rotationDeg);
    this.metadata.set("scaleRatio", scaleOf(transform)).set("mirrored", transform.parity < 0);
    this.log.info(
      `recognised ${pairs.length} stars; the first WCS was off by ${offsetArcsec.toFixed(1)}", ` +
        `${rotationDeg.toFixed(2)} degrees and ${(100 * (scaleOf(transform) - 1)).toFixed(2)}% in scale` +
        `${transform.parity < 0 ? ", and mirrored" : ""}.`,
    );
  }
}
