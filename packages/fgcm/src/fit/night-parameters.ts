import { clamp } from "@skyloom/numeric";
import type { LossDerivatives } from "../lut/filter-response.ts";

/**
 * A night's parameters, as departures from the standard atmosphere, each with the width of its prior. Slopes are for
 * an hour and bends for an hour squared. `gray` takes up what the instrument changes from one night to the next.
 */
export const NIGHTLY_PRIORS = {
  lnTau: 0.8,
  lnTauSlope: 0.07,
  lnTauBend: 0.01,
  alpha: 0.5,
  lnPwv: 0.7,
  lnPwvSlope: 0.08,
  lnPwvBend: 0.015,
  lnOzone: 0.12,
  gray: 0.003,
} as const;

export type NightlyName = keyof typeof NIGHTLY_PRIORS;

export const NIGHTLY_NAMES = Object.keys(NIGHTLY_PRIORS) as readonly NightlyName[];
export const NIGHTLY_SLOT = Object.fromEntries(NIGHTLY_NAMES.map((name, slot) => [name, slot])) as Record<
  NightlyName,
  number
>;

/** How a visit's loss, `hours` from the middle of its night, changes with each of the night's parameters. */
export function writeNightlyDerivatives(
  { lnTau, alpha, lnPwv, lnOzone }: LossDerivatives,
  hours: number,
  row: Float64Array,
): void {
  row[NIGHTLY_SLOT.lnTau] = lnTau;
  row[NIGHTLY_SLOT.lnTauSlope] = lnTau * hours;
  row[NIGHTLY_SLOT.lnTauBend] = lnTau * hours * hours;
  row[NIGHTLY_SLOT.alpha] = alpha;
  row[NIGHTLY_SLOT.lnPwv] = lnPwv;
  row[NIGHTLY_SLOT.lnPwvSlope] = lnPwv * hours;
  row[NIGHTLY_SLOT.lnPwvBend] = lnPwv * hours * hours;
  row[NIGHTLY_SLOT.lnOzone] = lnOzone;
  row[NIGHTLY_SLOT.gray] = 1;
}

/** The light that an absorber takes goes as its amount to this power, and its other parameters act in proportion. */
const ABSORBERS: readonly { amount: NightlyName; power: number; others: readonly NightlyName[] }[] = [
  { amount: "lnTau", power: 1, others: ["lnTauSlope", "lnTauBend", "alpha"] },
  { amount: "lnPwv", power: 0.7, others: ["lnPwvSlope", "lnPwvBend"] },
  { amount: "lnOzone", power: 1, others: [] },
];

/** One step leaves at least this share of what an absorber takes. */
const MIN_GROWTH = 0.4;
/** In widths of the prior. */
const MAX_DEPARTURE = 4;

/**
 * Takes a Gauss-Newton step. Added to a logarithm, a step would overshoot by far more than the visits' errors. So each
 * amount moves to where it takes the light that the linear model meant it to.
 */
export function stepNight(parameters: Float64Array, step: Float64Array): void {
  for (const { amount, power, others } of ABSORBERS) {
    const growth = Math.max(MIN_GROWTH, 1 + power * step[NIGHTLY_SLOT[amount]]);
    parameters[NIGHTLY_SLOT[amount]] += Math.log(growth) / power;
    for (const name of others) parameters[NIGHTLY_SLOT[name]] += step[NIGHTLY_SLOT[name]] / growth;
  }
  parameters[NIGHTLY_SLOT.gray] += step[NIGHTLY_SLOT.gray];
  for (const [slot, name] of NIGHTLY_NAMES.entries()) {
    const limit = MAX_DEPARTURE * NIGHTLY_PRIORS[name];
    parameters[slot] = clamp(parameters[slot], -limit, limit);
  }
}
