import { Random } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import { gather, groupItems } from "../grouping.ts";
import type { StarCatalogs } from "../stars/catalogs.ts";
import type { SurveyLayout } from "./survey-layout.ts";

/**
 * Every observation that can be compared with another, sorted into light curves. The curve of a star in a band has
 * the number `star * bandCount + band`, and holds the observations from `starts[curve]` up to `starts[curve + 1]`.
 */
export interface LightCurves {
  readonly starCount: number;
  readonly bandCount: number;
  readonly starts: Int32Array;
  readonly frame: Int32Array;
  readonly u: Float32Array;
  readonly v: Float32Array;
  readonly instMag: Float32Array;
  readonly instMagErr: Float32Array;
  /** For each curve: NaN where there is no reference. */
  readonly referenceMag: Float64Array;
  readonly referenceMagErr: Float64Array;
  /** For each star: whether it is held out of the fit, to test it. */
  readonly isReserved: Uint8Array;
}

export interface CurveSettings {
  readonly minStars: number;
  readonly reserveFraction: number;
}

/** The columns of `fgcmStarObservations` that the fit reads. */
export const FIT_COLUMNS: readonly string[] = ["frame", "u", "v", "instMag", "instMagErr"];

export function gatherLightCurves(layout: SurveyLayout, catalogs: StarCatalogs, settings: CurveSettings): LightCurves {
  const { observations, starIds } = catalogs;
  const references = referencesByCurve(layout, starIds.numRows, catalogs.referenceStars);
  const obsIndex = catalogs.starIndices.column("obsIndex") as Int32Array;
  const frames = gather(Int32Array, observations.column("frame") as Int32Array, obsIndex);
  const curveOf = curveNumbers(layout, starIds.column("nObs") as Int32Array, frames);
  const sizes = new Int32Array(references.referenceMag.length);
  for (let k = 0; k < curveOf.length; k++) sizes[curveOf[k]]++;

  // A visit with a handful of stars would fit them exactly, and seem to confirm them.
  const visitOfFrame = Int32Array.from(layout.frames, (frame) => frame.visit.index);
  const comparisons = new Int32Array(layout.visits.length);
  for (let k = 0; k < curveOf.length; k++) {
    if (sizes[curveOf[k]] > 1 || !Number.isNaN(references.referenceMag[curveOf[k]]))
      comparisons[visitOfFrame[frames[k]]]++;
  }
  for (let k = 0; k < curveOf.length; k++) {
    if (comparisons[visitOfFrame[frames[k]]] < settings.minStars) curveOf[k] = -1;
  }

  const { starts, items } = groupItems(curveOf, sizes.length);
  const rows = gather(Int32Array, obsIndex, items);
  const pick = (name: string): Float32Array => gather(Float32Array, observations.column(name) as Float32Array, rows);
  const random = new Random("reserved stars");
  return {
    starCount: starIds.numRows,
    bandCount: layout.bands.length,
    starts,
    frame: gather(Int32Array, frames, items),
    u: pick("u"),
    v: pick("v"),
    instMag: pick("instMag"),
    instMagErr: pick("instMagErr"),
    ...references,
    isReserved: new Uint8Array(starIds.numRows).map(() => Number(random.uniform() < settings.reserveFraction)),
  };
}

function curveNumbers({ frames, bands }: SurveyLayout, obsPerStar: Int32Array, frameOf: Int32Array): Int32Array {
  const bandOfFrame = Int32Array.from(frames, (frame) => frame.visit.band.index);
  const curveOf = new Int32Array(frameOf.length);
  let k = 0;
  for (let star = 0; star < obsPerStar.length; star++) {
    for (const end = k + obsPerStar[star]; k < end; k++) curveOf[k] = star * bands.length + bandOfFrame[frameOf[k]];
  }
  return curveOf;
}

function referencesByCurve(
  { bands }: SurveyLayout,
  starCount: number,
  references: Table | undefined,
): Pick<LightCurves, "referenceMag" | "referenceMagErr"> {
  const referenceMag = new Float64Array(starCount * bands.length).fill(Number.NaN);
  const referenceMagErr = new Float64Array(referenceMag.length);
  for (const band of bands) {
    if (!references?.has(`mag_${band.name}`)) continue;
    const mags = references.numbers(`mag_${band.name}`);
    const errors = references.numbers(`magErr_${band.name}`);
    for (const [row, id] of references.numbers("id").entries()) {
      const curve = (id - 1) * bands.length + band.index;
      referenceMag[curve] = mags[row];
      referenceMagErr[curve] = Math.max(0, errors[row] || 0);
    }
  }
  return { referenceMag, referenceMagErr };
}
