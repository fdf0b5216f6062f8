import type { Box } from "@skyloom/survey";
import type { MatchedFilter } from "./matched-filter.ts";

/** The runs of a smoothed image that are above a threshold, with the values along them. */
export class BrightPixels {
  /** As in a footprint: the row, and the first and last column, of each. */
  readonly spans: number[] = [];
  /** Where each span's values begin. */
  readonly starts: number[] = [];
  signal: Float32Array = new Float32Array(1 << 16);
  variance: Float32Array = new Float32Array(1 << 16);
  #count = 0;

  constructor(filter: MatchedFilter, box: Box, threshold: number) {
    for (let row = 0; row < box.height; row++) {
      filter.smoothRow(row);
      if (this.#count + box.width > this.signal.length) this.#grow(2 * (this.#count + box.width));
      this.#addRuns(filter.findRuns(threshold), filter.signal, filter.variance, box.x0, box.y0 + row);
    }
  }

  #addRuns(runs: Int32Array, rowSignal: Float32Array, rowVariance: Float32Array, x0: number, y: number): void {
    const { signal, variance } = this;
    let count = this.#count;
    for (let run = 0; run < runs.length; run += 2) {
      this.spans.push(y, x0 + runs[run], x0 + runs[run + 1]);
      this.starts.push(count);
      for (let x = runs[run]; x <= runs[run + 1]; x++, count++) {
        signal[count] = rowSignal[x];
        variance[count] = rowVariance[x];
      }
    }
    this.#count = count;
  }

  #grow(length: number): void {
    for (const plane of ["signal", "variance"] as const) {
      const larger = new Float32Array(length);
      larger.set(this[plane]);
      this[plane] = larger;
    }
  }
}
