import type { Point } from "./point-grid.ts";

/** A mirror in y if `parity` is -1, then a turn and scaling by the complex number `re + i im`, then a shift. */
export interface Similarity {
  readonly parity: 1 | -1;
  readonly re: number;
  readonly im: number;
  readonly shift: Point;
}

export interface PointPair<P extends Point = Point> {
  readonly from: P;
  readonly to: P;
}

export const translation = (x: number, y: number): Similarity => ({ parity: 1, re: 1, im: 0, shift: { x, y } });

export const scaleOf = ({ re, im }: Similarity): number => Math.sqrt(re * re + im * im);

export function applySimilarity({ parity, re, im, shift }: Similarity, { x, y }: Point): Point {
  return { x: re * x - im * parity * y + shift.x, y: im * x + re * parity * y + shift.y };
}

export function undoSimilarity({ parity, re, im, shift }: Similarity, point: Point): Point {
  const x = point.x - shift.x;
  const y = point.y - shift.y;
  const square = re * re + im * im;
  return { x: (re * x + im * y) / square, y: (parity * (re * y - im * x)) / square };
}

export function weightedCenter(points: readonly Point[], weights?: ArrayLike<number>): Point {
  let [x, y, total] = [0, 0, 0];
  for (let i = 0; i < points.length; i++) {
    const weight = weights?.[i] ?? 1;
    x += weight * points[i].x;
    y += weight * points[i].y;
    total += weight;
  }
  return { x: x / total, y: y / total };
}

/** The least-squares similarity of a given parity. */
export function fitSimilarity(pairs: readonly PointPair[], parity: 1 | -1, weights?: ArrayLike<number>): Similarity {
  const fromCenter = weightedCenter(
    pairs.map(({ from }) => from),
    weights,
  );
  const toCenter = weightedCenter(
    pairs.map(({ to }) => to),
    weights,
  );
  let [re, im, norm] = [0, 0, 0];
  for (let i = 0; i < pairs.length; i++) {
    const { from, to } = pairs[i];
    const weight = weights?.[i] ?? 1;
    const x = from.x - fromCenter.x;
    const y = parity * (from.y - fromCenter.y);
    re += weight * (x * (to.x - toCenter.x) + y * (to.y - toCenter.y));
    im += weight * (x * (to.y - toCenter.y) - y * (to.x - toCenter.x));
    norm += weight * (x * x + y * y);
  }
  const turn = { parity, re: re / norm, im: im / norm, shift: { x: 0, y: 0 } };
  const turned = applySimilarity(turn, fromCenter);
  return { parity, re: turn.re, im: turn.im, shift: { x: toCenter.x - turned.x, y: toCenter.y - turned.y } };
}
