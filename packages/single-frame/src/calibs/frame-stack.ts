import { type Logger, UserError } from "@skyloom/base";
import { median, medianInPlace } from "@skyloom/numeric";
import { centralPart, Exposure, MaskPlane, robustVariance, samplePixels } from "@skyloom/survey";

export interface CombinedFrames {
  /** The per-pixel median, with the first frame's circumstances. Pixels that most frames lack are BAD. */
  readonly master: Exposure;
  readonly count: number;
  /** The typical variance of one frame's pixel, from the first two. NaN if there is only one. */
  readonly frameVariance: number;
}

/** Past this, frames are combined in batches, and the batches averaged. */
const MAX_BYTES = 400e6;
const MIN_BATCH = 3;
const BYTES_PER_PIXEL = 6;
const OUTLIER_SIGMA = 6;

type Layer = Pick<Exposure, "image" | "mask">;

/** The variance of the median of `count` values, over that of one. */
function medianVarianceFactor(count: number): number {
  return count <= 2 ? 1 / count : Math.PI / 2 / (count + 0.5);
}

function differenceVariance(a: Exposure, b: Layer): number {
  const differences = samplePixels(a, centralPart(a)).map((i) => a.image[i] - b.image[i]);
  const center = median(differences);
  return robustVariance(differences.map((difference) => difference - center)) / 2;
}

/** Combines like frames in bounded memory. */
export class FrameStack {
  readonly #log: Logger;
  readonly #maxBytes: number;
  /** Its image is the sum of the batches' medians, and its variance the count of pixels that went into them. */
  #sums?: Exposure;
  #batch: Layer[] = [];
  #count = 0;
  #frameVariance = Number.NaN;

  constructor(log: Logger, maxBytes: number = MAX_BYTES) {
    this.#log = log;
    this.#maxBytes = maxBytes;
  }

  add(frame: Exposure): void {
    const { width, height, visitInfo, band, physicalFilter, metadata } = frame;
    this.#sums ??= new Exposure({ width, height, visitInfo, band, physicalFilter, metadata });
    if (width !== this.#sums.width || height !== this.#sums.height) {
      const sizes = `${width} x ${height} pixels, but ${this.#sums.visitInfo.id} is ${this.#sums.width} x ${this.#sums.height}`;
      throw new UserError(`exposure ${visitInfo.id} is ${sizes}.`, {
        hint: "Leave one kind out with --where, or ingest each binning or window as an instrument of its own.",
      });
    }
    if (this.#count === 1) this.#frameVariance = differenceVariance(frame, this.#batch[0]);
    const room = Math.max(MIN_BATCH, this.#maxBytes / (BYTES_PER_PIXEL * width * height) - MIN_BATCH);
    // The last few frames stay back, so that the final batch is never too small to reject an outlier.
    if (this.#batch.length >= room + MIN_BATCH) this.#fold(this.#sums, this.#batch.splice(0, Math.floor(room)));
    this.#batch.push({ image: frame.image, mask: frame.mask });
    this.#count++;
  }

  /** Undefined if no frame was added. */
  finish(): CombinedFrames | undefined {
    const master = this.#sums;
    if (!master) return undefined;
    this.#fold(master, this.#batch.splice(0));
    const { image, variance: counts, mask } = master;
    for (let i = 0; i < image.length; i++) {
      if (counts[i] > 0) image[i] /= counts[i];
      if (2 * counts[i] < this.#count) mask[i] = MaskPlane.BAD;
    }
    counts.fill(this.#frameVariance * medianVarianceFactor(this.#count) || 0);
    if (this.#count < MIN_BATCH)
      this.#log.warn(`only ${this.#count} to combine: it takes ${MIN_BATCH} frames to reject cosmic rays well.`);
    return { master, count: this.#count, frameVariance: this.#frameVariance };
  }

  #fold({ image: sums, variance: counts }: Exposure, batch: readonly Layer[]): void {
    const values = new Float32Array(batch.length);
    const firstValues = Array.from({ length: batch.length + 1 }, (_, count) => values.subarray(0, count));
    const maxPairGap = OUTLIER_SIGMA * Math.sqrt(2 * this.#frameVariance);
    for (let i = 0; i < sums.length; i++) {
      let count = 0;
      for (const { image, mask } of batch) if (mask[i] === 0) values[count++] = image[i];
      if (count === 0) continue;
      // Of two values that disagree, the higher has been hit.
      const isHit = count === 2 && Math.abs(values[0] - values[1]) > maxPairGap;
      sums[i] += count * (isHit ? Math.min(values[0], values[1]) : medianInPlace(firstValues[count]));
      counts[i] += count;
    }
  }
}
