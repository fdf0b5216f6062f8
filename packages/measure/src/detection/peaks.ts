import { median } from "@skyloom/numeric";
import { MaskPlane } from "@skyloom/survey";
import { type Planes, rowStart } from "../pixels/planes.ts";
import type { BrightPixels } from "./bright-pixels.ts";
import type { SmoothedPeak } from "./false-peaks.ts";
import { spanBounds } from "./footprint.ts";

interface PeakOptions {
  readonly sigmaPx: number;
  readonly threshold: number;
  /** Multiplies the noise that the smoothed variance gives. */
  readonly noiseScale: number;
}

/** A peak must rise this many sigma above the pass that leads to any higher one. */
const MIN_PROMINENCE = 1;
const RING_POINTS = 12;

/** Finds the peaks of one footprint after another, in buffers that it keeps. */
export class PeakFinder {
  readonly #planes: Planes;
  readonly #bright: BrightPixels;
  readonly #noiseScale: number;
  readonly #threshold: number;
  readonly #ringRadius: number;
  #heights = new Float32Array(0);
  #visits = new Int32Array(0);
  #visit = 0;
  #box = { x0: 0, y0: 0, width: 0, height: 0 };

  constructor(planes: Planes, bright: BrightPixels, { sigmaPx, threshold, noiseScale }: PeakOptions) {
    this.#bright = bright;
    this.#noiseScale = noiseScale;
    this.#planes = planes;
    this.#threshold = threshold;
    this.#ringRadius = 3 * sigmaPx;
  }

  /**
   * The highest pixel, and each other local maximum that noise on the slope of a brighter source cannot explain:
   * it stands as far above its surroundings, or above the pass to a higher peak, as a detection does above the sky.
   * `group` gives the number of each span among the bright pixels.
   */
  find(spans: readonly number[], group: readonly number[]): SmoothedPeak[] {
    this.#paint(spans, group);
    const heights = this.#heights;
    const { x0, y0, width } = this.#box;
    const maxima = this.#localMaxima(spans, group).sort((a, b) => heights[b.index] - heights[a.index]);
    const isSource = ({ index, noise }: { index: number; noise: number }): boolean => {
      if (!this.#standsAlone(index, MIN_PROMINENCE * noise)) return false;
      const limit = this.#threshold * noise;
      return this.#contrast(index, limit / 2) > 0.8 * limit || this.#standsAlone(index, limit);
    };
    return maxima
      .filter((maximum, rank) => rank === 0 || isSource(maximum))
      .map(({ index, noise }) => ({
        x: x0 + (index % width),
        y: y0 + Math.floor(index / width),
        height: heights[index],
        significance: heights[index] / noise,
      }));
  }

  /** Lays the footprint out in its bounding box, with a border of zeros. */
  #paint(spans: readonly number[], group: readonly number[]): void {
    const { left, right, top, bottom } = spanBounds(spans);
    const box = { x0: left - 1, y0: top - 1, width: right - left + 3, height: bottom - top + 3 };
    const area = box.width * box.height;
    if (this.#heights.length < area) {
      this.#heights = new Float32Array(area);
      this.#visits = new Int32Array(area);
    }
    this.#box = box;
    const heights = this.#heights.fill(0, 0, area);
    const { signal, starts } = this.#bright;
    for (let i = 0; i < spans.length; i += 3) {
      let pixel = starts[group[i / 3]];
      const start = rowStart(box, spans[i]);
      for (let x = spans[i + 1]; x <= spans[i + 2]; x++) heights[start + x] = signal[pixel++];
    }
  }

  /** Of equal neighbours, the first counts. */
  #localMaxima(spans: readonly number[], group: readonly number[]): { index: number; noise: number }[] {
    const heights = this.#heights;
    const { width } = this.#box;
    const maxima = [];
    const { variance, starts } = this.#bright;
    for (let i = 0; i < spans.length; i += 3) {
      let pixel = starts[group[i / 3]];
      const start = rowStart(this.#box, spans[i]);
      for (let index = start + spans[i + 1]; index <= start + spans[i + 2]; index++, pixel++) {
        const height = heights[index];
        if (height <= heights[index - 1] || height < heights[index + 1]) continue;
        const before = Math.max(heights[index - width - 1], heights[index - width], heights[index - width + 1]);
        const after = Math.max(heights[index + width - 1], heights[index + width], heights[index + width + 1]);
        if (height > before && height >= after)
          maxima.push({ index, noise: this.#noiseScale * Math.sqrt(variance[pixel]) });
      }
    }
    return maxima;
  }

  /** Whether every way to a higher pixel first drops by `depth`. Saturated pixels and holes are no drop. */
  #standsAlone(peak: number, depth: number): boolean {
    const heights = this.#heights;
    const visits = this.#visits;
    const { width } = this.#box;
    const steps = [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
    const visit = ++this.#visit;
    const queue = [peak];
    visits[peak] = visit;
    for (const index of queue) {
      if (heights[index] > heights[peak] || (heights[index] === heights[peak] && index < peak)) return false;
      for (const step of steps) {
        const next = index + step;
        if (visits[next] === visit || heights[next] === 0) continue;
        visits[next] = visit;
        if (heights[next] > heights[peak] - depth || this.#isUnknown(next)) queue.push(next);
      }
    }
    return true;
  }

  #isUnknown(index: number): boolean {
    const { x0, y0, width } = this.#box;
    const start = rowStart(this.#planes, y0 + Math.floor(index / width));
    const pixel = start + x0 + (index % width);
    return (
      (this.#planes.mask[pixel] & (MaskPlane.SAT | MaskPlane.NO_DATA)) !== 0 || Number.isNaN(this.#planes.image[pixel])
    );
  }

  /** A peak's height above the median of a ring around it. Pixels outside the footprint count as `outside`. */
  #contrast(peak: number, outside: number): number {
    const { width, height } = this.#box;
    const ring = Array.from({ length: RING_POINTS }, (_, point) => {
      const angle = (2 * Math.PI * point) / RING_POINTS;
      const column = Math.round((peak % width) + this.#ringRadius * Math.cos(angle));
      const row = Math.round(Math.floor(peak / width) + this.#ringRadius * Math.sin(angle));
      const isInside = column >= 0 && row >= 0 && column < width && row < height;
      return (isInside && this.#heights[row * width + column]) || outside;
    });
    return this.#heights[peak] - median(ring);
  }
}
