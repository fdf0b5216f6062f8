import { hash } from "node:crypto";

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

/** A seeded generator (xoshiro128**, Blackman and Vigna 2021) that gives the same sequence on every machine. */
export class Random {
  readonly #state = new Int32Array(4);
  #spareNormal = Number.NaN;

  constructor(seed: string | number | bigint) {
    const bytes = hash("sha256", String(seed), "buffer");
    for (let i = 0; i < 4; i++) this.#state[i] = bytes.readInt32LE(4 * i);
  }

  #next(): number {
    const s = this.#state;
    const result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return result >>> 0;
  }

  /** Uniform on [low, high). */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * ((this.#next() >>> 5) * 2 ** 26 + (this.#next() >>> 6))) / 2 ** 53;
  }

  /** An integer from 0 to `count - 1`. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Gaussian, by Marsaglia's polar method. */
  normal(mean = 0, sigma = 1): number {
    const spare = this.#spareNormal;
    if (!Number.isNaN(spare)) {
      this.#spareNormal = Number.NaN;
      return mean + sigma * spare;
    }
    for (;;) {
      const u = this.uniform(-1, 1);
      const v = this.uniform(-1, 1);
      const square = u * u + v * v;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareNormal = v * scale;
      return mean + sigma * u * scale;
    }
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.integer(items.length)];
  }

  /** A shuffled copy. */
  shuffled<T>(items: Iterable<T>): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
