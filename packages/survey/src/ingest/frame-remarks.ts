import { basename } from "node:path";
import type { Logger } from "@skyloom/base";
import { NO_FILTER } from "../instrument/filter.ts";
import type { DescribedFrame } from "./describe-frame.ts";

const GIVE = "in the instrument file's values or with --log, and ingest again";

const REMARKS: readonly (readonly ["info" | "warn", (frame: DescribedFrame) => boolean, string])[] = [
  ["warn", ({ start }) => !start, `no date, so no proper motions can be applied. Give date ${GIVE}`],
  ["warn", ({ start }) => start?.hasTimeOfDay === false, `a date but no time of day. Give time ${GIVE}`],
  [
    "warn",
    ({ type, visitInfo }) => type !== "bias" && visitInfo.exposureTimeSec === undefined,
    `no exposure time. Give exposureTime ${GIVE}`,
  ],
  [
    "warn",
    ({ type, detectors }) => type === "science" && detectors.some(({ region }) => !region),
    `no WCS, nor a pointing and a pixel scale, so no place on the sky. Give ra, dec and pixelScale ${GIVE}`,
  ],
  [
    "warn",
    ({ type, physicalFilter }) => type === "science" && physicalFilter === NO_FILTER,
    `no filter, which is taken as white light. If there was one, give filter ${GIVE}`,
  ],
  [
    "info",
    ({ detectors }) => detectors.some(({ wcsOrigin }) => wcsOrigin === "pointing"),
    "no WCS, so astrometry starts from the pointing and the pixel scale",
  ],
  [
    "warn",
    ({ header }) => /^[RGB]{4}$/.test(String(header.get("BAYERPAT"))),
    "a colour camera's mosaic, which is treated as one band. Split the colours into files of their own first",
  ],
  ["info", ({ type }) => type === "other", "a type that no pipeline uses, such as focus or arc"],
];

/** A mistyped keyword would otherwise give way to the usual ones unseen. */
function remarkOnKeywords(frames: readonly DescribedFrame[], log: Logger): void {
  const science = frames.find(({ type }) => type === "science");
  const headers = frames.flatMap(({ detectors }) => detectors.map(({ header }) => header));
  for (const [quantity, keywords] of Object.entries(science?.header.instrument.keywords ?? {})) {
    const isUsed = keywords.some((keyword) => headers.some((header) => header.get(keyword) !== undefined));
    if (isUsed || keywords.length === 0) continue;
    log.warn(`the instrument file reads ${quantity} from ${keywords.join(" or ")}, which none of these frames has.`);
  }
}

function remarkOnFlats(frames: readonly DescribedFrame[], log: Logger): void {
  const filtersOf = (wanted: string): string[] => [
    ...new Set(frames.filter(({ type }) => type === wanted).map(({ physicalFilter }) => physicalFilter)),
  ];
  const [ofFlats, ofScience] = [filtersOf("flat"), filtersOf("science")];
  const lacking = ofScience.filter((filter) => !ofFlats.includes(filter));
  if (ofFlats.length === 0 || lacking.length === 0) return;
  log.warn(
    `these flats are for ${ofFlats.join(", ")}, and none is for ${lacking.join(", ")}. If a filter is misnamed, give filter ${GIVE}.`,
  );
}

/** Says what the headers lack, once for all the frames that lack it. */
export function remarkOnFrames(frames: readonly DescribedFrame[], log: Logger): void {
  remarkOnKeywords(frames, log);
  remarkOnFlats(frames, log);
  for (const [level, applies, remark] of REMARKS) {
    const found = frames.filter(applies);
    if (found.length === 0) continue;
    const first = basename(found[0].path);
    log[level](`${found.length === 1 ? `${first} has` : `${first} and ${found.length - 1} more have`} ${remark}.`);
  }
}
