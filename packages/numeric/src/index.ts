export { chebyshevTerms, polynomialTerms, termCount, termPowers } from "./basis.ts";
export { Cholesky } from "./cholesky.ts";
export { clamp } from "./clamp.ts";
export { findInterval, interpolateLinear, naturalSpline } from "./interpolate.ts";
export { type KernelInstance, KernelModule } from "./kernel-module.ts";
export { dot, LeastSquares, type LinearFit } from "./least-squares.ts";
export { medianInPlace, quantileInPlace } from "./select.ts";
export { clippedMean, iqrSigma, madSigma, mean, median, quantile, standardDeviation } from "./statistics.ts";
