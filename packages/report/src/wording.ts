export const formatCount = (count: number): string => count.toLocaleString("en-US");

/** "1 frame", "2,000 frames" */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

/** A measured value to a fixed number of decimals, or a dash if there is none. */
export const fixed = (value: number | undefined, decimals: number): string =>
  value !== undefined && Number.isFinite(value) ? value.toFixed(decimals) : "–";

export function formatSeconds(seconds: number): string {
  if (!Number.isFinite(seconds)) return "–";
  if (seconds < 1) return `${Math.round(1000 * seconds)} ms`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
