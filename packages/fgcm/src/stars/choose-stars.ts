import { groupBy, type Logger, UserError } from "@skyloom/base";
import { healpixIndex, SkyIndex, type SkyPoint } from "@skyloom/sky";
import { Table } from "@skyloom/table";
import { groupItems } from "../grouping.ts";
import { type Measurements, type StarCatalogs, visitRowsOfFrames } from "./catalogs.ts";
import { asColumns, matchObservations } from "./match-observations.ts";

interface StarCuts {
  readonly matchRadius: number;
  readonly matchNside: number;
  readonly isolationRadius: number;
  readonly densityCutNside: number;
  readonly densityCutMaxPerPixel: number;
  readonly minPerBand: number;
  readonly requiredBands: readonly string[];
  readonly primaryBands: readonly string[] | null;
}

interface Candidate extends SkyPoint {
  /** Rows of the observation table, by band and then by frame. */
  readonly observations: Int32Array;
}

/** Matches observations into stars, across bands, and keeps those that can calibrate. */
export function chooseStars(
  measurements: Measurements,
  cuts: StarCuts,
  log: Logger,
): Pick<StarCatalogs, "starIds" | "starIndices"> {
  const bandOfVisit = measurements.visits.strings("band");
  const bands = [...new Set(bandOfVisit)].sort();
  const bandOfFrame = visitRowsOfFrames(measurements).map((visit) => bands.indexOf(bandOfVisit[visit]));
  const frameOf = measurements.observations.column("frame") as Int32Array;

  const objects = findObjects(measurements.observations, bandOfFrame, cuts.matchRadius, log);
  const isSeenEnough = bandTest(bands, bandOfVisit, cuts, (observation) => bandOfFrame[frameOf[observation]]);
  const repeated = objects.filter(isSeenEnough);
  const isolated = keepIsolated(repeated, cuts.isolationRadius);
  const stars = thinDensePixels(isolated, cuts, measurements.observations.column("instMagErr") as Float32Array);

  const counts =
    `${frameOf.length} observations of ${objects.length} objects, ${repeated.length} seen often enough, ` +
    `${isolated.length} isolated, ${stars.length} after the density cut`;
  if (stars.length === 0) {
    throw new UserError(`no stars left to calibrate with: ${counts}.`, {
      hint:
        "FGCM needs visits that overlap in the same band. Add some, check requiredBands and primaryBands, " +
        "or set buildStars:minPerBand=1 to calibrate on reference stars alone.",
    });
  }
  log.info(counts);
  return toTables(inSkyOrder(stars, cuts.matchNside));
}

function findObjects(observations: Table, bandOfFrame: Int32Array, radiusArcsec: number, log: Logger): Candidate[] {
  const points = { ra: observations.numbers("ra"), dec: observations.numbers("dec") };
  const { objectOf, positions } = matchObservations(points, radiusArcsec);
  const frameOf = observations.column("frame") as Int32Array;
  const rankOfFrame = new Int32Array(bandOfFrame.length);
  const bandCount = new Set(bandOfFrame).size;
  for (const [rank, frame] of groupItems(bandOfFrame, bandCount).items.entries()) rankOfFrame[frame] = rank;
  const byFrame = groupItems(
    frameOf.map((frame) => rankOfFrame[frame]),
    rankOfFrame.length,
  );
  const { starts, items } = groupItems(objectOf, positions.length, byFrame.items);

  const objects = positions.map(({ ra, dec }, object) => {
    const all = items.subarray(starts[object], starts[object + 1]);
    return { ra, dec, observations: withoutTwins(all, frameOf) };
  });
  const twins = items.length - objects.reduce((sum, object) => sum + object.observations.length, 0);
  if (twins > 0) log.warn(`${twins} observations are left out: each has another within matchRadius on its own frame.`);
  return objects;
}

/** Two sources of one frame in one object are a blend or a repeated row, and neither can be trusted. */
function withoutTwins(observations: Int32Array, frameOf: Int32Array): Int32Array {
  const followsTwin = (k: number): boolean =>
    k > 0 && k < observations.length && frameOf[observations[k]] === frameOf[observations[k - 1]];
  for (let k = 1; k < observations.length; k++) {
    if (followsTwin(k)) return observations.filter((_, at) => !followsTwin(at) && !followsTwin(at + 1));
  }
  return observations;
}

/** A star needs `minPerBand` observations, or one in each visit, in every required band and in one primary band. */
function bandTest(
  bands: readonly string[],
  bandOfVisit: readonly string[],
  { requiredBands, primaryBands, minPerBand }: StarCuts,
  bandOf: (observation: number) => number,
): (candidate: Candidate) => boolean {
  const missing = requiredBands.find((band) => !bands.includes(band));
  if (missing !== undefined) {
    throw new UserError(`no visit is in the required band "${missing}".`, {
      hint: `The visits are in ${bands.join(", ")}. Change buildStars:requiredBands.`,
    });
  }
  const required = requiredBands.map((band) => bands.indexOf(band));
  const primary = (primaryBands ?? bands).map((band) => bands.indexOf(band)).filter((band) => band >= 0);
  const counts = new Int32Array(bands.length);
  const needed = bands.map((band) => Math.min(minPerBand, bandOfVisit.filter((each) => each === band).length));
  const isEnough = (band: number): boolean => counts[band] >= needed[band];
  return ({ observations }) => {
    counts.fill(0);
    for (let k = 0; k < observations.length; k++) counts[bandOf(observations[k])]++;
    return required.every(isEnough) && primary.some(isEnough);
  };
}

function keepIsolated(candidates: readonly Candidate[], radiusArcsec: number): Candidate[] {
  const index = new SkyIndex(asColumns(candidates), radiusArcsec);
  return candidates.filter(({ ra, dec }) => {
    let count = 0;
    index.forEachWithin(ra, dec, () => count++);
    return count <= 1;
  });
}

/** Where stars crowd, keeps the best measured, so that one cluster cannot outweigh the rest of the sky. */
function thinDensePixels(candidates: readonly Candidate[], cuts: StarCuts, magErr: Float32Array): Candidate[] {
  const weightOf = ({ observations }: Candidate): number => observations.reduce((sum, i) => sum + magErr[i] ** -2, 0);
  const pixels = groupBy(candidates, (candidate) => healpixIndex(candidate, cuts.densityCutNside));
  return [...pixels.values()].flatMap((inPixel) => {
    if (inPixel.length <= cuts.densityCutMaxPerPixel) return inPixel;
    const ranked = inPixel.map((star) => ({ star, weight: weightOf(star) })).sort((a, b) => b.weight - a.weight);
    return ranked.slice(0, cuts.densityCutMaxPerPixel).map(({ star }) => star);
  });
}

/** Ids then do not depend on the order of the input, and the fit meets neighbouring stars together. */
function inSkyOrder(stars: readonly Candidate[], nside: number): Candidate[] {
  const keyed = stars.map((star) => ({ star, pixel: healpixIndex(star, nside) }));
  return keyed.sort((a, b) => a.pixel - b.pixel || a.star.dec - b.star.dec).map(({ star }) => star);
}

function toTables(stars: readonly Candidate[]): Pick<StarCatalogs, "starIds" | "starIndices"> {
  const nObs = Int32Array.from(stars, (star) => star.observations.length);
  const firstIndex = new Int32Array(stars.length);
  const obsIndex = new Int32Array(nObs.reduce((sum, count) => sum + count, 0));
  for (const [row, star] of stars.entries()) {
    if (row > 0) firstIndex[row] = firstIndex[row - 1] + nObs[row - 1];
    obsIndex.set(star.observations, firstIndex[row]);
  }
  const { ra, dec } = asColumns(stars);
  return {
    starIds: new Table({
      id: { data: stars.map((_, row) => row + 1), type: "int64", doc: "The star's id: its row, counted from 1." },
      ra: { data: ra, unit: "deg", doc: "Mean right ascension." },
      dec: { data: dec, unit: "deg", doc: "Mean declination." },
      obsArrIndex: { data: firstIndex, doc: "The star's first row of fgcmStarIndices." },
      nObs: { data: nObs, doc: "The number of its rows there." },
    }),
    starIndices: new Table({ obsIndex: { data: obsIndex, doc: "A row of fgcmStarObservations." } }),
  };
}
