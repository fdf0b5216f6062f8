export const NS_PER_SECOND = 1_000_000_000n;
export const NS_PER_DAY: bigint = 86_400n * NS_PER_SECOND;
export const SECONDS_PER_DAY = 86_400;
export const MJD_OF_1970 = 40_587;
export const JD_OF_MJD_ZERO = 2_400_000.5;

/** From the first of `month`, TAI - UTC is `seconds + (MJD - driftMjd) * secondsPerDay`. */
type Era = readonly [year: number, month: number, seconds: number, driftMjd?: number, secondsPerDay?: number];

/** From the IERS bulletins. Until 1972 the UTC second was stretched; since then it has only leapt. */
const ERAS: readonly Era[] = [
  [1960, 1, 1.417818, 37300, 0.001296],
  [1961, 1, 1.422818, 37300, 0.001296],
  [1961, 8, 1.372818, 37300, 0.001296],
  [1962, 1, 1.845858, 37665, 0.0011232],
  [1963, 11, 1.945858, 37665, 0.0011232],
  [1964, 1, 3.24013, 38761, 0.001296],
  [1964, 4, 3.34013, 38761, 0.001296],
  [1964, 9, 3.44013, 38761, 0.001296],
  [1965, 1, 3.54013, 38761, 0.001296],
  [1965, 3, 3.64013, 38761, 0.001296],
  [1965, 7, 3.74013, 38761, 0.001296],
  [1965, 9, 3.84013, 38761, 0.001296],
  [1966, 1, 4.31317, 39126, 0.002592],
  [1968, 2, 4.21317, 39126, 0.002592],
  [1972, 1, 10],
  [1972, 7, 11],
  [1973, 1, 12],
  [1974, 1, 13],
  [1975, 1, 14],
  [1976, 1, 15],
  [1977, 1, 16],
  [1978, 1, 17],
  [1979, 1, 18],
  [1980, 1, 19],
  [1981, 7, 20],
  [1982, 7, 21],
  [1983, 7, 22],
  [1985, 7, 23],
  [1988, 1, 24],
  [1990, 1, 25],
  [1991, 1, 26],
  [1992, 7, 27],
  [1993, 7, 28],
  [1994, 7, 29],
  [1996, 1, 30],
  [1997, 7, 31],
  [1999, 1, 32],
  [2006, 1, 33],
  [2009, 1, 34],
  [2012, 7, 35],
  [2015, 7, 36],
  [2017, 1, 37],
];

/** TAI - UTC at a moment of a UTC day, which is counted from 1970-01-01. It is 0 before UTC began. */
export function taiMinusUtcNs(day: number, dayFraction: number): bigint {
  const era = ERAS.findLast(([year, month]) => Date.UTC(year, month - 1) <= day * 86_400_000);
  if (!era) return 0n;
  const [, , seconds, driftMjd = 0, secondsPerDay = 0] = era;
  return BigInt(Math.round(1e9 * (seconds + (MJD_OF_1970 + day + dayFraction - driftMjd) * secondsPerDay)));
}
