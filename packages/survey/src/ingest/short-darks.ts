import type { DescribedFrame } from "./describe-frame.ts";
import type { Guess } from "./infer-instrument.ts";

/** A dark within both limits has gathered next to no charge. */
const SHORT = { maxSec: 10, maxFractionOfLongest: 0.1 };

/** Users of CMOS cameras often take no biases, but short darks for their flats. Those then serve as biases. */
export function guessShortDarks(frames: readonly DescribedFrame[]): Guess[] {
  if (frames.some(({ type }) => type === "bias")) return [];
  const darks = frames.filter(({ type }) => type === "dark");
  const longestSec = darks.reduce((longest, { visitInfo }) => Math.max(longest, visitInfo.exposureTimeSec ?? 0), 0);
  const limitSec = Math.min(SHORT.maxSec, SHORT.maxFractionOfLongest * longestSec);
  return darks.flatMap(({ header, evidence, visitInfo: { exposureTimeSec = Number.NaN } }) => {
    const [kind, time] = [header.find("frameType"), header.find("exposureTime")];
    if (!(exposureTimeSec <= limitSec) || kind?.keyword !== evidence || !time?.keyword) return [];
    return {
      reason: `There are no bias frames, so the darks of ${exposureTimeSec} s serve as biases.`,
      when: { [evidence]: kind.value, [time.keyword]: time.value },
      values: { frameType: "bias" },
    };
  });
}
