import { ChebyshevField, MAG_PER_RELATIVE_FLUX, magnitudeToNanojansky, PhotoCalib } from "@skyloom/survey";
import type { OutputItem } from "@skyloom/task";
import { POLYNOMIAL_SIZE, polynomialAt } from "../fit/frame-terms.ts";
import { areaCorrectionAt, type FrameRow, toUnitRange } from "../stars/catalogs.ts";
import { isFitted, type ZeroPointRow } from "./zero-points.ts";

/** A calibration is the exponential of a quadratic. Up to this amplitude, a quadratic follows it within 0.1 mmag. */
const GENTLE_AMPLITUDE_MAG = 0.02;

/** A PhotoCalib for each frame that has a zero point. `losses` holds each frame's polynomial. */
export function* photoCalibs(
  frames: readonly FrameRow[],
  zeroPoints: readonly ZeroPointRow[],
  losses: Float64Array,
): Iterable<OutputItem<PhotoCalib>> {
  for (const [index, row] of zeroPoints.entries()) {
    const { visit, detector, zpt, zptErr, scaleErr } = row;
    if (Number.isNaN(zpt)) continue;
    const loss = losses.subarray(index * POLYNOMIAL_SIZE, (index + 1) * POLYNOMIAL_SIZE);
    const error = (magnitudeToNanojansky(zpt) * Math.hypot(zptErr, scaleErr || 0)) / MAG_PER_RELATIVE_FLUX;
    // With no pixel positions, the directions of the detector's axes are not known.
    const varies = isFitted(row) && frames[index].width > 0;
    const calibration = varies ? calibrationOver(frames[index], zpt, loss) : magnitudeToNanojansky(zpt);
    yield { dataId: { visit, detector }, value: new PhotoCalib(calibration, error) };
  }
}

function calibrationOver(frame: FrameRow, zpt: number, loss: Float64Array): ChebyshevField {
  const centreLoss = polynomialAt(loss, 0, 0, 0);
  const zeroPointAt = (u: number, v: number): number =>
    zpt + centreLoss - polynomialAt(loss, 0, u, v) + areaCorrectionAt(frame, u, v);
  const amplitude = Math.max(...[-1, 1].flatMap((u) => [-1, 0, 1].map((v) => Math.abs(zeroPointAt(u, v) - zpt))));
  return ChebyshevField.approximate(frame, amplitude < GENTLE_AMPLITUDE_MAG ? 2 : 4, (x, y) =>
    magnitudeToNanojansky(zeroPointAt(toUnitRange(x, frame.x0, frame.width), toUnitRange(y, frame.y0, frame.height))),
  );
}
