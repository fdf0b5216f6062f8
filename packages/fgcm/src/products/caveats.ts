import { groupBy } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import { meanSkyPoint } from "@skyloom/sky";
import type { Island } from "../fit/islands.ts";
import type { ScaleSource } from "../fit/magnitude-scale.ts";
import type { Assessment, SurveyFit } from "../fit/survey-fit.ts";
import { listSome } from "../ingest/input-table.ts";
import { isFitted, type ZeroPointRow } from "./zero-points.ts";

const SCALE_CAVEATS: Readonly<Record<Exclude<ScaleSource, "references">, string>> = {
  singleFrame: "the scale is the median of the frames' own zero points.",
  throughput:
    "the scale is not absolute: it rests on the throughput curves and mirrorArea, and may be off by several per cent.",
  arbitrary: "the scale is arbitrary: only differences between magnitudes in one band have meaning.",
};

/** Beyond this, FGCM and photoCal are not on one photometric system. */
const MAX_SINGLE_FRAME_OFFSET_MAG = 0.05;

/** What a user should know before relying on the calibration. */
export function caveatsOf(fit: SurveyFit, assessment: Assessment, zeroPoints: readonly ZeroPointRow[]): string[] {
  return [
    ...aboutScale(fit, assessment),
    ...aboutSingleFrames(fit, zeroPoints),
    ...aboutIslands(fit),
    ...aboutCoverage(fit),
    ...aboutFailures(zeroPoints),
  ];
}

function aboutScale({ layout }: SurveyFit, { scaleSources }: Assessment): string[] {
  return [...groupBy(layout.bands, (band) => scaleSources[band.index])].flatMap(([source, bands]) =>
    source === "references"
      ? []
      : `there are no reference stars in ${bands.map(({ name }) => name).join(", ")}, so ${SCALE_CAVEATS[source]}`,
  );
}

function aboutSingleFrames({ layout }: SurveyFit, zeroPoints: readonly ZeroPointRow[]): string[] {
  return layout.bands.flatMap(({ name, visits }) => {
    const offset = median(
      visits.flatMap(({ frames, row }) => frames.map(({ index }) => zeroPoints[index].zpt - row.singleFrameZpt)),
    );
    if (!(Math.abs(offset) > MAX_SINGLE_FRAME_OFFSET_MAG)) return [];
    return (
      `the zero points in ${name} differ from the frames' own by ${offset.toFixed(3)} mag. ` +
      "Check that buildStars and photoCal use the same flux, reference bands and colour terms."
    );
  });
}

function aboutIslands({ islands }: SurveyFit): string[] {
  const describe = ({ visits }: Island): string => {
    const { ra, dec } = meanSkyPoint(visits.map(({ row }) => ({ ra: row.telRa, dec: row.telDec })));
    return `${visits.length} visits near (${ra.toFixed(1)}, ${dec.toFixed(1)})`;
  };
  return [...groupBy(islands, (island) => island.band)].flatMap(([band, parts]) =>
    parts.length < 2
      ? []
      : `in ${band.name}, overlaps do not tie these ${parts.length} parts of the survey together: ` +
        `${listSome(parts.map(describe))}. Only photometric nights and reference stars put them on one scale.`,
  );
}

function aboutCoverage({ layout, choice }: SurveyFit): string[] {
  const { bands, nights } = layout;
  const caveats: string[] = [];
  const unfitted = nights.filter((night) => !choice.isNightFitted[night.index]);
  if (unfitted.length > 0) {
    caveats.push(
      `${unfitted.length} of ${nights.length} nights have too few photometric visits to fit an atmosphere ` +
        `(MJD ${listSome(unfitted.map(({ day }) => day))}). Their zero points rest on the stars alone (flag 8).`,
    );
  }
  if (nights.length === 1)
    caveats.push("there is only one night, so its atmosphere cannot be told apart from the instrument.");
  if (bands.length === 1)
    caveats.push("there is only one band, so the stars have no colours and get no chromatic corrections.");
  const lone = bands.filter(({ visits }) => visits.length === 1).map(({ name }) => name);
  if (lone.length > 0)
    caveats.push(`there is only one visit in ${lone.join(", ")}, so no magnitude there is checked by a second.`);
  return caveats;
}

function aboutFailures(zeroPoints: readonly ZeroPointRow[]): string[] {
  const failed = zeroPoints.filter((row) => !isFitted(row));
  return [...groupBy(failed, ({ zpt }) => Number.isNaN(zpt))].map(([isMissing, rows]) => {
    const outcome = isMissing ? "have no zero point (flag 16)" : "keep the zero point of their calexp (flag 32)";
    const visits = listSome(new Set(rows.map(({ visit }) => visit)));
    const share = `${rows.length} of ${zeroPoints.length} frames`;
    return `${share} are tied to too few stars, and ${outcome}: in visits ${visits}.`;
  });
}
