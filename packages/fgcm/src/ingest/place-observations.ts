import { type Logger, UserError } from "@skyloom/base";
import { LeastSquares } from "@skyloom/numeric";
import { TangentPlane } from "@skyloom/sky";
import { Table } from "@skyloom/table";
import { groupItems } from "../grouping.ts";
import {
  FRAME_FIELDS,
  type FramePlacement,
  type FrameRow,
  type Measurements,
  NO_AREA_CORRECTION,
  observationTable,
  toUnitRange,
  VISIT_FIELDS,
  type VisitRow,
} from "../stars/catalogs.ts";
import type { Detector } from "./read-detectors.ts";
import type { RawObservations } from "./read-observations.ts";

/** Positions on the detectors, from -1 to 1. */
interface Positions {
  readonly u: Float32Array;
  readonly v: Float32Array;
}

/** A detector is so nearly flat on the sky that a few stars place it well enough for airmass and cloud. */
const STARS_TO_PLACE_A_FRAME = 12;
const STAR_POSITION_SIGMA_DEG = 1e-4;
const OFFSET_SIGMA_DEG = 0.1;
/** An observation is off its detector beyond this much of the half-width. */
const MAX_REACH = 1.25;
const MAX_SHARE_OFF_DETECTOR = 0.05;
const UNCALIBRATED = { singleFrameZpt: Number.NaN, singleFrameZptErr: Number.NaN };

/** Finds where each observation lies on its detector, and where each detector lies on the sky. */
export function placeObservations(
  visits: readonly VisitRow[],
  listedDetectors: readonly Detector[],
  observations: RawObservations,
  log: Logger,
): Measurements {
  const planes = visits.map((visit) => new TangentPlane({ ra: visit.telRa, dec: visit.telDec }));
  const { pixels, frame, ra, dec } = observations;
  const offsetOf = (i: number) =>
    planes[Math.floor(frame[i] / listedDetectors.length)].project({ ra: ra[i], dec: dec[i] });
  const detectors = listedDetectors.map(withSizes(frame, listedDetectors.length, pixels));
  const positions = pixels
    ? positionsFromPixels(frame, pixels, detectors)
    : positionsFromSky(frame, offsetOf, detectors, log);

  const { starts, items } = groupItems(frame, visits.length * detectors.length);
  const frames = visits.flatMap(({ visit }, visitRow) =>
    detectors.map((detector, detectorRow): FrameRow => {
      const index = visitRow * detectors.length + detectorRow;
      const stars = spreadSample(items.subarray(starts[index], starts[index + 1]));
      const { id, width, height } = detector;
      const placement = placeFrame(detector, stars, positions, offsetOf);
      return { visit, detector: id, x0: 0, y0: 0, width, height, ...placement, ...NO_AREA_CORRECTION, ...UNCALIBRATED };
    }),
  );
  return {
    visits: Table.fromRows(visits, VISIT_FIELDS),
    frames: Table.fromRows(frames, FRAME_FIELDS),
    observations: observationTable({ ...observations, ...positions }),
  };
}

/** A size that the offsets leave out comes from the observations. With no pixel positions it is zero. */
function withSizes(frame: Int32Array, count: number, pixels: RawObservations["pixels"]) {
  const [maxX, maxY] = [new Float32Array(count), new Float32Array(count)];
  for (let i = 0; pixels && i < frame.length; i++) {
    maxX[frame[i] % count] = Math.max(maxX[frame[i] % count], pixels.x[i]);
    maxY[frame[i] % count] = Math.max(maxY[frame[i] % count], pixels.y[i]);
  }
  return (detector: Detector, row: number): Detector => {
    if (!pixels) return { ...detector, width: 0, height: 0 };
    const width = detector.width || Math.floor(maxX[row]) + 1;
    const height = detector.height || Math.floor(maxY[row]) + 1;
    if (maxX[row] <= MAX_REACH * width && maxY[row] <= MAX_REACH * height) return { ...detector, width, height };
    throw new UserError(
      `on CCD ${detector.id}, X and Y reach ${maxX[row]} and ${maxY[row]}, but its size is ${width} by ${height}.`,
      {
        hint: "Check X_SIZE and Y_SIZE in ccdOffsetFile.",
      },
    );
  };
}

function positionsFromPixels(
  frame: Int32Array,
  { x, y }: NonNullable<RawObservations["pixels"]>,
  detectors: readonly Detector[],
): Positions {
  const [u, v] = [new Float32Array(frame.length), new Float32Array(frame.length)];
  for (let i = 0; i < frame.length; i++) {
    const { width, height } = detectors[frame[i] % detectors.length];
    u[i] = toUnitRange(x[i], 0, width);
    v[i] = toUnitRange(y[i], 0, height);
  }
  return { u, v };
}

type OffsetOf = (observation: number) => { readonly xi: number; readonly eta: number };

/** On a camera that keeps its angle on the sky, east and north can stand in for x and y. */
function positionsFromSky(
  frame: Int32Array,
  offsetOf: OffsetOf,
  detectors: readonly Detector[],
  log: Logger,
): Positions {
  const [u, v] = [new Float32Array(frame.length), new Float32Array(frame.length)];
  let offDetector = 0;
  for (let i = 0; i < frame.length; i++) {
    const { eastDeg, northDeg, eastSizeDeg, northSizeDeg } = detectors[frame[i] % detectors.length];
    const { xi, eta } = offsetOf(i);
    const [east, north] = [(2 * (xi - eastDeg)) / eastSizeDeg, (2 * (eta - northDeg)) / northSizeDeg];
    if (Math.abs(east) < MAX_REACH && Math.abs(north) < MAX_REACH) {
      u[i] = east;
      v[i] = north;
    } else offDetector++;
  }
  if (offDetector <= MAX_SHARE_OFF_DETECTOR * frame.length) return { u, v };
  log.warn(
    `there are no X and Y, and ${offDetector} observations do not lie where ccdOffsetFile puts their CCDs. ` +
      "Nothing is fitted inside a CCD.",
  );
  return { u: u.fill(0), v: v.fill(0) };
}

function spreadSample(stars: Int32Array): number[] {
  const length = Math.min(stars.length, STARS_TO_PLACE_A_FRAME);
  return Array.from({ length }, (_, k) => stars[Math.floor((k * stars.length) / length)]);
}

/** Fits the sky offsets as planes in u and v. With few stars, the listed offset of the detector decides. */
function placeFrame(
  detector: Detector,
  stars: readonly number[],
  { u, v }: Positions,
  offsetOf: OffsetOf,
): FramePlacement {
  const [eastward, northward] = [detector.eastDeg, detector.northDeg].map((listed) => {
    const plane = new LeastSquares(3);
    plane.addPrior(0, listed, OFFSET_SIGMA_DEG);
    plane.addPrior(1, 0, 1);
    plane.addPrior(2, 0, 1);
    return plane;
  });
  for (const star of stars) {
    const { xi, eta } = offsetOf(star);
    if (Number.isNaN(xi)) continue;
    const terms = [1, u[star], v[star]];
    eastward.add(terms, xi, STAR_POSITION_SIGMA_DEG ** -2);
    northward.add(terms, eta, STAR_POSITION_SIGMA_DEG ** -2);
  }
  const [east, eastPerU, eastPerV] = eastward.solve()?.coefficients ?? [detector.eastDeg, 0, 0];
  const [north, northPerU, northPerV] = northward.solve()?.coefficients ?? [detector.northDeg, 0, 0];
  return { east, eastPerU, eastPerV, north, northPerU, northPerV };
}
