import { basename } from "node:path";
import { counted, groupBy } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import { airmassAt, mjdToTaiNs, taiNsToMjd } from "@skyloom/sky";
import { findFilter } from "../instrument/filter.ts";
import type { HeaderValue, Instrument } from "../instrument/instrument.ts";
import { QUANTITY_NAMES, type Quantity } from "../instrument/quantities.ts";
import { formatSection } from "../instrument/section.ts";
import { readGain } from "../raw/pixel-units.ts";
import type { DescribedDetector, DescribedFrame } from "./describe-frame.ts";
import { measureGain } from "./photon-transfer.ts";
import { guessShortDarks } from "./short-darks.ts";

/** Something that the headers do not say outright. */
export interface Guess {
  readonly reason: string;
  /** What to write in the instrument file, and for which frames if not all. */
  readonly values?: Readonly<Partial<Record<Quantity, HeaderValue | readonly HeaderValue[]>>>;
  readonly when?: Readonly<Record<string, HeaderValue>>;
}

export interface InferredInstrument {
  readonly keywords: Readonly<Partial<Record<Quantity, string>>>;
  readonly bands: Readonly<Record<string, string>>;
  readonly guesses: readonly Guess[];
}

const GAIN_TOLERANCE = 0.15;
const AIRMASS_TOLERANCE = 0.03;

function inferKeywords(frames: readonly DescribedFrame[]): InferredInstrument["keywords"] {
  const { header, start } = frames.find(({ type }) => type === "science") ?? frames[0];
  const unusedTimes = (["date", "time", "mjd", "jd"] as const).filter(
    (quantity) => !start?.quantities.includes(quantity),
  );
  const found = QUANTITY_NAMES.filter((quantity) => !unusedTimes.some((unused) => unused === quantity)).flatMap(
    (quantity) => {
      const all = quantity === "filter" ? [findFilter(header)] : header.findAll(quantity);
      const keyword = all.find((each) => quantity !== "frameType" || typeof each?.value === "string")?.keyword;
      return keyword ? [[quantity, keyword]] : [];
    },
  );
  return Object.fromEntries(found);
}

/** Some observatories count longitude to the west. The airmass in the header shows which way this one does. */
function guessLongitude(frames: readonly DescribedFrame[]): Guess[] {
  const misses = (sign: number): number[] =>
    frames.flatMap(({ type, header, visitInfo: { observatory, mjdTai, boresightRaDeg: ra, boresightDecDeg: dec } }) => {
      const stated = header.number("airmass");
      if (
        type !== "science" ||
        !observatory ||
        !stated ||
        mjdTai === undefined ||
        ra === undefined ||
        dec === undefined
      )
        return [];
      const site = { ...observatory, longitudeDeg: sign * observatory.longitudeDeg };
      const miss = Math.abs(airmassAt({ ra, dec }, taiNsToMjd(mjdToTaiNs(mjdTai), "utc"), site) / stated - 1);
      return [Number.isNaN(miss) ? 1 : miss];
    });
  const longitudeDeg = frames.find(({ visitInfo }) => visitInfo.observatory)?.visitInfo.observatory?.longitudeDeg;
  const isWestward = median(misses(-1)) < AIRMASS_TOLERANCE && median(misses(1)) > 2 * AIRMASS_TOLERANCE;
  if (longitudeDeg === undefined || !isWestward) return [];
  return [
    { reason: "The header's longitude counts to the west, by its airmass.", values: { longitude: -longitudeDeg } },
  ];
}

/** Detectors that come one to a file with names but no numbers. */
function guessDetectorNumbers(frames: readonly DescribedFrame[]): Guess[] {
  const named = frames.flatMap(({ detectors, header }) =>
    detectors.length === 1 ? (header.find("detectorName") ?? []) : [],
  );
  const names = [...new Set(named.map(({ value }) => value))].sort();
  const ids = new Set(frames.flatMap(({ detectors }) => detectors.map(({ id }) => id)));
  if (names.length <= ids.size) return [];
  return names.map((name, detector) => ({
    reason: `Detector ${name} has no number, so it is given ${detector}.`,
    when: { [named[0].keyword ?? ""]: name },
    values: { detector },
  }));
}

/** The cards that single out a detector, and the gain setting that a measurement holds for. */
function gainCondition({ header, amplifiers }: DescribedDetector, isOnlyDetector: boolean): Guess["when"] {
  const isOneHdu = amplifiers.every(({ hdu }) => hdu === amplifiers[0].hdu);
  const label = (header.find("detector") ?? header.find("detectorName"))?.keyword ?? (isOneHdu ? "EXTNAME" : "");
  if (!isOnlyDetector && header.get(label) === undefined) return undefined;
  const keywords = [...(isOnlyDetector ? [] : [label]), ...(isOneHdu ? ["GAIN", "XBINNING"] : [])];
  const cards = keywords.map((keyword) => [keyword, header.get(keyword)]);
  return Object.fromEntries(cards.filter(([, value]) => value !== undefined));
}

function guessGain(
  frames: readonly DescribedFrame[],
  instrument: Instrument,
  detector: DescribedDetector,
  isOnlyDetector: boolean,
): Guess[] {
  const stated = detector.amplifiers.map(({ header, key }) => readGain(header, key) ?? Number.NaN);
  const isStated = stated.every(Number.isFinite);
  const when = gainCondition(detector, isOnlyDetector);
  const measured = when && (isOnlyDetector || !isStated) ? measureGain(frames, instrument, detector.id) : undefined;
  if (!measured)
    return isStated
      ? []
      : [{ reason: "The header has no gain for these pixels, so it is estimated from each frame's sky." }];
  if (measured.gains.every((gain, i) => Math.abs(stated[i] / gain - 1) < GAIN_TOLERANCE)) return [];
  const rounded = (numbers: readonly number[]): number | number[] => {
    const short = numbers.map((number) => Number(number.toPrecision(3)));
    return short.length === 1 ? short[0] : short;
  };
  const { gains, readNoises, flats } = measured;
  const noise = readNoises ? ` and the read noise ${rounded(readNoises)} electrons` : "";
  const dissent = isStated ? `; the header says ${stated.join(", ")}` : "";
  const reason = `The gain is ${rounded(gains)} electrons per count${noise}, by the noise of ${flats.map((path) => basename(path)).join(" and ")}${dissent}.`;
  return [{ reason, when, values: { gain: rounded(gains), ...(readNoises && { readNoise: rounded(readNoises) }) } }];
}

function describeLayout(detectors: readonly DescribedDetector[]): Guess[] {
  const [{ amplifiers, width, height }] = detectors;
  const [{ overscan, isOverscanGuessed }] = amplifiers;

  const layout = `${counted(detectors.length, "detector")} of ${width} x ${height} pixels, with ${counted(amplifiers.length, "amplifier")}`;
  const guessed =
    overscan && isOverscanGuessed
      ? [`No card names the overscan. It is taken to be ${formatSection(overscan)}, beside the data.`]
      : [];
  return [`The camera has ${layout} and ${overscan ? "an" : "no"} overscan.`, ...guessed].map((reason) => ({ reason }));
}

function describeZeroPoint(keywords: InferredInstrument["keywords"]): Guess[] {
  const { zeroPoint, zeroPointPerSecond } = keywords;
  const meaning = zeroPoint
    ? `${zeroPoint} is taken as the magnitude of one count`
    : `${zeroPointPerSecond} is taken as the magnitude of one count a second`;
  return zeroPoint || zeroPointPerSecond ? [{ reason: `${meaning}, by the pipeline precalibrated only.` }] : [];
}

/** What frames show of their camera. `usual` is the instrument with which they were described. */
export function inferInstrument(frames: readonly DescribedFrame[], usual: Instrument): InferredInstrument {
  const detectors = [
    ...groupBy(
      frames.flatMap((frame) => frame.detectors),
      ({ id }) => id,
    ).values(),
  ].map(([first]) => first);
  const numbering = guessDetectorNumbers(frames);
  const gains =
    numbering.length > 0
      ? []
      : detectors.flatMap((detector) => guessGain(frames, usual, detector, detectors.length === 1));
  const keywords = inferKeywords(frames);
  const guesses = [
    ...(numbering.length > 0 ? numbering : describeLayout(detectors)),
    ...guessLongitude(frames),
    ...guessShortDarks(frames),
    ...gains,
    ...describeZeroPoint(keywords),
  ];
  const lit = frames.filter(({ type }) => type === "science" || type === "flat");
  return {
    keywords,
    bands: Object.fromEntries(lit.map(({ physicalFilter, band }) => [physicalFilter, band])),
    guesses: [...groupBy(guesses, (guess) => JSON.stringify(guess)).values()].map(([first]) => first),
  };
}
