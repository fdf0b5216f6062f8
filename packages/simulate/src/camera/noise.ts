import type { Random } from "@skyloom/base";

/** Above this many electrons, a Gaussian stands for the Poisson law. */
const GAUSSIAN_ELECTRONS = 30;

export interface Readout {
  /** Electrons for each count. */
  readonly gain: number;
  readonly readNoiseElectrons: number;
}

/** Knuth's method, for small means. */
function poisson(mean: number, random: Random): number {
  if (mean <= 0) return 0;
  const limit = Math.exp(-mean);
  let count = 0;
  for (let product = random.uniform(); product > limit; product *= random.uniform()) count++;
  return count;
}

export function varianceOf(counts: number, { gain, readNoiseElectrons }: Readout): number {
  return counts / gain + (readNoiseElectrons / gain) ** 2;
}

/** One reading, with photon and read noise, of a pixel that expects `counts`. */
export function withNoise(counts: number, readout: Readout, random: Random): number {
  const electrons = counts * readout.gain;
  if (electrons > GAUSSIAN_ELECTRONS) return random.normal(counts, Math.sqrt(varianceOf(counts, readout)));
  return random.normal(poisson(electrons, random), readout.readNoiseElectrons) / readout.gain;
}
