/**
 * The value of the given rank (0 is the smallest), by Hoare's selection. It reorders `values` so that nothing
 * before `rank` is larger and nothing after it is smaller. The values must hold no NaN.
 */
function selectInPlace(values: Float32Array | Float64Array, rank: number): number {
  let left = 0;
  let right = values.length - 1;
  while (left < right) {
    const pivot = middleOfThree(values[left], values[rank], values[right]);
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
  return values[rank];
}

function middleOfThree(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

/** As `quantile`, with no copy: it reorders `values`, which must hold no NaN. */
export function quantileInPlace(values: Float32Array | Float64Array, fraction: number): number {
  if (values.length === 0) return Number.NaN;
  const position = Math.min(Math.max(fraction, 0), 1) * (values.length - 1);
  const rank = Math.floor(position);
  const below = selectInPlace(values, rank);
  if (position === rank) return below;
  let above = values[rank + 1];
  for (let i = rank + 2; i < values.length; i++) if (values[i] < above) above = values[i];
  return below + (position - rank) * (above - below);
}

/** As `median`, with no copy: it reorders `values`, which must hold no NaN. */
export function medianInPlace(values: Float32Array | Float64Array): number {
  return quantileInPlace(values, 0.5);
}
