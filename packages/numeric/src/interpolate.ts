/** The i for which `xs[i] <= x < xs[i + 1]`, held to the first and last interval. `xs` must rise. */
export function findInterval(xs: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = xs.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** Linear interpolation in rising `xs`. Beyond either end it gives the end's value, as numpy's `interp` does. */
export function interpolateLinear(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  if (x <= xs[0]) return ys[0];
  if (x >= xs[xs.length - 1]) return ys[xs.length - 1];
  const i = findInterval(xs, x);
  return ys[i] + ((x - xs[i]) / (xs[i + 1] - xs[i])) * (ys[i + 1] - ys[i]);
}

/** The natural cubic spline through points with rising `xs`. Beyond either end it runs straight on. */
export function naturalSpline(xs: ArrayLike<number>, ys: ArrayLike<number>): (x: number) => number {
  const last = xs.length - 1;
  if (last === 0) return () => ys[0];
  const curvature = splineCurvatures(xs, ys);
  return (x) => {
    const i = findInterval(xs, x);
    const step = xs[i + 1] - xs[i];
    const b = (x - xs[i]) / step;
    const a = 1 - b;
    const bendA = b > 1 ? -a : a * a * a - a;
    const bendB = b < 0 ? -b : b * b * b - b;
    return a * ys[i] + b * ys[i + 1] + ((bendA * curvature[i] + bendB * curvature[i + 1]) * step * step) / 6;
  };
}

/** The spline's second derivative at each knot, by elimination in its tridiagonal system. */
function splineCurvatures(xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
  const curvature = new Float64Array(xs.length);
  const upper = new Float64Array(xs.length);
  for (let i = 1; i < xs.length - 1; i++) {
    const before = xs[i] - xs[i - 1];
    const after = xs[i + 1] - xs[i];
    const kink = (ys[i + 1] - ys[i]) / after - (ys[i] - ys[i - 1]) / before;
    const diagonal = 2 * (before + after) - before * upper[i - 1];
    upper[i] = after / diagonal;
    curvature[i] = (6 * kink - before * curvature[i - 1]) / diagonal;
  }
  for (let i = xs.length - 2; i > 0; i--) curvature[i] -= upper[i] * curvature[i + 1];
  return curvature;
}
