import { clippedMean, mean } from "@skyloom/numeric";
import { Background, type Exposure, robustVariance, samplePixels } from "@skyloom/survey";

const BLOCK_PX = 32;
/** A pixel this far from its surroundings has a dark current of its own. */
const OWN_CURRENT_SIGMA = 4;
/** The noise is known only roughly, so a smaller excess over it is not believed. */
const MIN_REAL_FRACTION = 0.15;

/** The share of a scatter that is not noise: the weight that a Wiener filter gives it. */
function realFraction(variance: number, noiseVariance: number): number {
  const fraction = 1 - noiseVariance / variance;
  return fraction > MIN_REAL_FRACTION ? fraction : 0;
}

function fitGlow(dark: Exposure, noiseVariance: number): Background {
  const edges = (length: number): number[] => {
    const count = Math.max(1, Math.round(length / BLOCK_PX));
    return Array.from({ length: count + 1 }, (_, n) => Math.round((n * length) / count));
  };
  const centers = (bounds: number[]): number[] => bounds.slice(1).map((end, n) => (bounds[n] + end - 1) / 2);
  const [xs, ys] = [edges(dark.width), edges(dark.height)];
  const levels = ys.slice(1).flatMap((yEnd, row) =>
    xs.slice(1).map((xEnd, column) => {
      const block = dark.cutout({ x0: xs[column], y0: ys[row], width: xEnd - xs[column], height: yEnd - ys[row] });
      return clippedMean(block.image, { nSigma: OWN_CURRENT_SIGMA, iterations: 1 }).mean;
    }),
  );
  const overall = mean(levels);
  const weight = realFraction(mean(levels.map((level) => (level - overall) ** 2)), noiseVariance / BLOCK_PX ** 2);
  return new Background({
    xs: centers(xs),
    ys: centers(ys),
    values: levels.map((level) => overall + weight * (level - overall)),
  });
}

/**
 * Takes the read noise out of a master dark, in place, keeping its glow, its hot pixels and as much of the rest as is
 * real. A short dark scaled to a long exposure would otherwise add more noise than it removes current.
 */
export function denoiseDark(dark: Exposure, noiseVariance: number): void {
  const { image } = dark;
  const glow = fitGlow(dark, noiseVariance);
  glow.subtractFrom(dark);
  const scatter = robustVariance(samplePixels(dark, dark).map((i) => image[i]));
  const weight = realFraction(scatter, noiseVariance);
  const limit = OWN_CURRENT_SIGMA * Math.sqrt(scatter);
  for (let i = 0; i < image.length; i++) if (Math.abs(image[i]) < limit) image[i] *= weight;
  glow.addTo(dark);
}
