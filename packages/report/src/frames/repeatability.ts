import { madSigma, quantile } from "@skyloom/numeric";
import type { Table } from "@skyloom/table";

/** The goals are for stars so bright that photon noise does not count. */
const BRIGHTEST_FRACTION = 0.25;
const MAX_STARS_IN_FRAME = 100;
const MIN_PAIRS = 10;

export interface RepeatScatter {
  /** NaN if too few stars were seen twice. */
  readonly value: number;
  readonly pairCount: number;
}

/** The differences between each measurement of a star and the one before it. */
class Differences {
  readonly values: number[] = [];
  readonly #last = new Map<string, Map<bigint, number>>();

  add(group: string, matches: Table, column: string): void {
    const last = this.#last.get(group) ?? new Map<bigint, number>();
    this.#last.set(group, last);
    const [ids, mags, measured] = [matches.ids("refId"), matches.numbers("refMag"), matches.numbers(column)];
    const faintest = quantile(mags, Math.min(BRIGHTEST_FRACTION, MAX_STARS_IN_FRAME / mags.length));
    for (const [row, id] of ids.entries()) {
      if (!(mags[row] <= faintest)) continue;
      const earlier = last.get(id);
      if (earlier !== undefined) this.values.push(measured[row] - earlier);
      last.set(id, measured[row]);
    }
  }

  /** About zero, so that a shift of a whole frame counts. */
  sigma(pairCount: number): RepeatScatter {
    return { value: pairCount >= MIN_PAIRS ? madSigma(this.values, 0) : Number.NaN, pairCount };
  }
}

/**
 * How well bright stars repeat from frame to frame in one band. The reference only tells which star is which: its own
 * errors cancel in each difference. Stars that a fit rejected are kept, or the fit would be judging itself.
 */
export class Repeatability {
  readonly #magnitudes = new Differences();
  readonly #positions = new Differences();

  addFrame(band: string, photoCalMatches: Table | undefined, astrometryMatches: Table | undefined): void {
    if (photoCalMatches?.numRows) this.#magnitudes.add(band, photoCalMatches, "mag");
    if (!astrometryMatches?.numRows) return;
    for (const axis of ["dRaMas", "dDecMas"]) this.#positions.add(`${band} ${axis}`, astrometryMatches, axis);
  }

  /** The scatter of one measurement, which is that of a difference over the root of 2. */
  get photometryMmag(): RepeatScatter {
    const { value, pairCount } = this.#magnitudes.sigma(this.#magnitudes.values.length);
    return { value: (1000 * value) / Math.SQRT2, pairCount };
  }

  /** The scatter of the distance between two stars, which is that of a difference along one axis. */
  get astrometryMas(): RepeatScatter {
    return this.#positions.sigma(this.#positions.values.length / 2);
  }
}
