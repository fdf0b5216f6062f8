/** Halvings that bring the longer side down to one. */
export const levelsFor = (rows: number, columns: number): number => 32 - Math.clz32(Math.max(rows, columns, 1) - 1);

/** To the nearest multiple of `step`, with halves away from zero. */
const roundTo = (value: number, step: number): number => Math.sign(value) * Math.round(Math.abs(value) / step) * step;

const towardZero = (value: number, amount: number): number => (value >= 0 ? value - amount : value + amount);

/** Doubles hold the coefficients, which can pass 32 bits; `&` keeps the low bits of a double exactly. */
const bitOf = (value: number, weight: number): number => Math.floor(value / weight) & 1;

/**
 * Undoes the H-transform, a Haar transform on integers, in place. At each level a 2 x 2 block comes from its sum, two
 * slopes and a curvature. The encoder rounds away low bits that the four share, and they are recovered here.
 */
export function invertHTransform(values: Float64Array, rows: number, columns: number): void {
  const levels = levelsFor(rows, columns);
  if (levels === 0) return;
  values[0] = roundTo(values[0], 2 ** (levels + 1));
  for (let level = levels - 1; level >= 0; level--) {
    const unit = 2 ** level;
    const divisor = level === 0 ? 4 : 2;
    const height = Math.ceil(rows / unit);
    const width = Math.ceil(columns / unit);
    const coefficients = values.slice(0, height * columns);
    const down = Math.ceil(height / 2) * columns;
    const across = Math.ceil(width / 2);
    for (let row = 0; row < height; row += 2) {
      const hasRow = row + 1 < height;
      for (let column = 0; column < width; column += 2) {
        const hasColumn = column + 1 < width;
        const from = (row / 2) * columns + column / 2;
        const curvature = hasRow && hasColumn ? roundTo(coefficients[from + down + across], unit) : 0;
        const lowBit = bitOf(curvature, unit) * unit;
        const rowSlope = hasRow ? towardZero(roundTo(coefficients[from + down], 2 * unit), lowBit) : 0;
        const columnSlope = hasColumn ? towardZero(roundTo(coefficients[from + across], 2 * unit), lowBit) : 0;
        const parity = bitOf(curvature, 2 * unit) ^ bitOf(rowSlope, 2 * unit) ^ bitOf(columnSlope, 2 * unit);
        const nextBit = parity * 2 * unit;
        const sum = lowBit === 0 ? towardZero(coefficients[from], nextBit) : coefficients[from] + lowBit - nextBit;

        const to = row * columns + column;
        values[to] = Math.floor((sum - rowSlope - columnSlope + curvature) / divisor);
        if (hasColumn) values[to + 1] = Math.floor((sum - rowSlope + columnSlope - curvature) / divisor);
        if (hasRow) values[to + columns] = Math.floor((sum + rowSlope - columnSlope - curvature) / divisor);
        if (hasRow && hasColumn)
          values[to + columns + 1] = Math.floor((sum + rowSlope + columnSlope + curvature) / divisor);
      }
    }
  }
}
