/** A measured value to a fixed number of decimals, or a dash if there is none. */
export const fixed = (value: number, decimals: number): string =>
  Number.isFinite(value) ? value.toFixed(decimals) : "–";
