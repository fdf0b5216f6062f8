import { medianInPlace } from "@skyloom/numeric";

/** Items sorted into groups: those of group g are `items[starts[g]]` up to, but not, `items[starts[g + 1]]`. */
interface Groups {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** A stable counting sort of `order`, which defaults to every item. Items whose group is negative are left out. */
export function groupItems(groupOf: Int32Array, groupCount: number, order?: Int32Array): Groups {
  const count = (order ?? groupOf).length;
  const starts = new Int32Array(groupCount + 1);
  for (let k = 0; k < count; k++) {
    const group = groupOf[order ? order[k] : k];
    if (group >= 0) starts[group + 1]++;
  }
  for (let group = 0; group < groupCount; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const items = new Int32Array(starts[groupCount]);
  for (let k = 0; k < count; k++) {
    const item = order ? order[k] : k;
    if (groupOf[item] >= 0) items[next[groupOf[item]]++] = item;
  }
  return { starts, items };
}

/** The median of each group's values, skipping NaN. A group with none gives NaN. */
export function groupMedians({ starts, items }: Groups, values: Float32Array): Float64Array {
  const medians = new Float64Array(starts.length - 1);
  const scratch = new Float64Array(largestGroup(starts));
  for (let group = 0; group < medians.length; group++) {
    let count = 0;
    for (let k = starts[group]; k < starts[group + 1]; k++) {
      if (!Number.isNaN(values[items[k]])) scratch[count++] = values[items[k]];
    }
    medians[group] = medianInPlace(scratch.subarray(0, count));
  }
  return medians;
}

export function largestGroup(starts: Int32Array): number {
  let largest = 0;
  for (let group = 1; group < starts.length; group++) largest = Math.max(largest, starts[group] - starts[group - 1]);
  return largest;
}

/** Gives each new key the next number, from zero. */
export class Numbering<Key> {
  readonly #numbers = new Map<Key, number>();

  get size(): number {
    return this.#numbers.size;
  }

  of(key: Key): number {
    const known = this.#numbers.get(key);
    if (known !== undefined) return known;
    this.#numbers.set(key, this.#numbers.size);
    return this.#numbers.size - 1;
  }
}

export const indicesTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** The values at `rows`, in a new array of the given type. */
export function gather<Values extends Int32Array | Float32Array | Float64Array>(
  type: new (length: number) => Values,
  values: ArrayLike<number>,
  rows: Int32Array,
): Values {
  const gathered = new type(rows.length);
  for (let k = 0; k < rows.length; k++) gathered[k] = values[rows[k]];
  return gathered;
}
