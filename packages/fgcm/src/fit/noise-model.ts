import { median } from "@skyloom/numeric";
import type { LightCurves } from "./light-curves.ts";
import type { FrameNoise, MeanStars } from "./mean-stars.ts";
import { excessScatter, excessVariance } from "./scatter.ts";
import type { Band, SurveyLayout } from "./survey-layout.ts";

/** How the true scatter of a band's observations follows their stated errors. */
interface BandNoise {
  readonly errorScale: number;
  /** Added in quadrature, in magnitudes. */
  readonly extraScatter: number;
}

export interface NoiseModel {
  readonly bands: readonly BandNoise[];
  /** For each visit: above 1 where it is clearly noisier than its band. */
  readonly visitScales: readonly number[];
}

interface Sample {
  /** The residual, enlarged for the observation's own share in the mean. */
  readonly residual: number;
  readonly error: number;
}

/** Wide enough for the flats and the clouds' gradients, before those are fitted. */
const INITIAL_SCATTER_MAG = 0.03;
const USUAL_SCATTER_MAG = 0.003;
const MIN_SCATTER_MAG = 0.0005;
const MAX_SAMPLED_OBSERVATIONS = 60_000;
const MIN_SAMPLES_FOR_SCALE = 100;
const MIN_ERROR_SCALE = 0.5;
const MAX_PULL = 4;
/** The spread of the size of a unit Gaussian, over its mean. */
const RELATIVE_SPREAD_OF_PULLS = 0.76;

export function initialNoise({ bands, visits }: SurveyLayout): NoiseModel {
  return {
    bands: bands.map(() => ({ errorScale: 1, extraScatter: INITIAL_SCATTER_MAG })),
    visitScales: visits.map(() => 1),
  };
}

export function noiseOnFrames({ frames }: SurveyLayout, noise: NoiseModel): FrameNoise {
  const errorFactor = new Float64Array(frames.length);
  const extraVariance = new Float64Array(frames.length);
  for (const { index, visit } of frames) {
    const { errorScale, extraScatter } = noise.bands[visit.band.index];
    errorFactor[index] = (noise.visitScales[visit.index] * errorScale) ** 2;
    extraVariance[index] = (noise.visitScales[visit.index] * extraScatter) ** 2;
  }
  return { errorFactor, extraVariance };
}

/** Measures the noise from the pulls of `stars`, which were averaged under the model `used`. */
export function measureNoise(
  layout: SurveyLayout,
  curves: LightCurves,
  stars: MeanStars,
  used: NoiseModel,
): NoiseModel {
  return {
    bands: layout.bands.map((band) => fitBandNoise(sampleBand(band, curves, stars, used.bands[band.index]))),
    visitScales: measureVisitScales(layout, curves, stars, used.visitScales),
  };
}

function sampleBand(band: Band, curves: LightCurves, stars: MeanStars, used: BandNoise): Sample[] {
  const stride = Math.ceil(curves.frame.length / MAX_SAMPLED_OBSERVATIONS);
  const samples: Sample[] = [];
  for (let star = 0; star < curves.starCount; star += stride) {
    if (stars.isVariable[star]) continue;
    const curve = star * curves.bandCount + band.index;
    for (let i = curves.starts[curve]; i < curves.starts[curve + 1]; i++) {
      if (Number.isNaN(stars.pull[i])) continue;
      const error = curves.instMagErr[i];
      const sigma = Math.sqrt((used.errorScale * error) ** 2 + used.extraScatter ** 2);
      samples.push({ residual: stars.pull[i] * sigma, error });
    }
  }
  return samples;
}

/** The precise half of the observations shows the extra scatter, and the other half the scale of the errors. */
function fitBandNoise(samples: readonly Sample[]): BandNoise {
  const middle = median(samples.map(({ error }) => error));
  const precise = samples.filter(({ error }) => error <= middle);
  const rough = samples.filter(({ error }) => error > middle);
  const scatterGiven = (errorScale: number): number => {
    const deviations = precise.map(({ residual, error }) => ({ value: residual, variance: (errorScale * error) ** 2 }));
    return Math.max(MIN_SCATTER_MAG, excessScatter(deviations, USUAL_SCATTER_MAG));
  };
  const first = scatterGiven(1);
  if (rough.length < MIN_SAMPLES_FOR_SCALE) return { errorScale: 1, extraScatter: first };
  const scaled = rough.map(({ residual, error }) => ({ value: residual / error, variance: (first / error) ** 2 }));
  const errorScale = Math.max(MIN_ERROR_SCALE, Math.sqrt(excessVariance(scaled)));
  return { errorScale, extraScatter: scatterGiven(errorScale) };
}

function measureVisitScales(
  layout: SurveyLayout,
  curves: LightCurves,
  stars: MeanStars,
  used: readonly number[],
): number[] {
  const { sums, counts } = sumPullsByFrame(layout.frames.length, curves, stars);
  const scales = [...used];
  for (const { visits } of layout.bands) {
    const measured = visits.map(({ index, frames }) => {
      const count = frames.reduce((total, frame) => total + counts[frame.index], 0);
      const sum = frames.reduce((total, frame) => total + sums[frame.index], 0);
      return { index, count, meanPull: (used[index] * sum) / count };
    });
    const typical = median(measured.map(({ meanPull }) => meanPull));
    for (const { index, count, meanPull } of measured) {
      const isNoisier = typical > 0 && meanPull / typical > 1 + (4 * RELATIVE_SPREAD_OF_PULLS) / Math.sqrt(count);
      scales[index] = isNoisier ? meanPull / typical : 1;
    }
  }
  return scales;
}

function sumPullsByFrame(frameCount: number, curves: LightCurves, { pull, isVariable }: MeanStars) {
  const { starts, bandCount, frame } = curves;
  const sums = new Float64Array(frameCount);
  const counts = new Int32Array(frameCount);
  for (let star = 0; star < curves.starCount; star++) {
    if (isVariable[star]) continue;
    for (let i = starts[star * bandCount]; i < starts[(star + 1) * bandCount]; i++) {
      if (Number.isNaN(pull[i])) continue;
      sums[frame[i]] += Math.min(Math.abs(pull[i]), MAX_PULL);
      counts[frame[i]]++;
    }
  }
  return { sums, counts };
}
