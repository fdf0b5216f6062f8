import { UserError } from "@skyloom/base";
import { type Box, boxContains, intersectBoxes } from "../exposure/box.ts";
import type { AmplifierKey, FrameHeader } from "../instrument/frame-header.ts";
import { QUANTITIES } from "../instrument/quantities.ts";
import { formatSection } from "../instrument/section.ts";

/** The parts of an HDU that one amplifier read. */
export interface AmplifierSections {
  readonly key: AmplifierKey;
  /** The pixels to keep. */
  readonly data: Box;
  /** Pixels that saw no light, and so give the bias level. */
  readonly overscan?: Box;
  /** Set if no keyword says where the overscan is. */
  readonly isOverscanGuessed?: boolean;
}

const SECTIONS = ["dataSection", "trimSection", "biasSection"] as const;
/** The first columns after the image still hold some of its charge. */
const UNSETTLED_COLUMNS = 2;
const MIN_OVERSCAN_COLUMNS = 6;

function amplifierKeys(header: FrameHeader, index: number): AmplifierKey[] {
  const listed = Math.max(header.listLength("dataSection"), header.listLength("trimSection"));
  if (listed > 0) return Array.from({ length: listed }, (_, each) => ({ index: each }));
  const stems = [QUANTITIES.dataSection, QUANTITIES.trimSection].flatMap((quantity) => quantity.stems ?? []);
  const pattern = new RegExp(`^(?:${stems.join("|")})(_?(?:[A-Z]|\\d{1,2}|[LU][LR]))$`);
  const suffixes = [...new Set(header.keywords().flatMap((keyword) => pattern.exec(keyword)?.[1] ?? []))]
    .filter((suffix) => SECTIONS.some((section) => header.find(section, { index, suffix })?.keyword))
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return suffixes.length > 1 ? suffixes.map((suffix, each) => ({ index: each, suffix })) : [{ index }];
}

/** The largest part of `box` that lies to one side of `strip`. */
function beside(box: Box, strip: Box): Box | undefined {
  const sides = [
    { ...box, width: strip.x0 - box.x0 },
    { ...box, x0: strip.x0 + strip.width },
    { ...box, height: strip.y0 - box.y0 },
    { ...box, y0: strip.y0 + strip.height },
  ].flatMap((side) => intersectBoxes(side, box) ?? []);
  return sides.sort((a, b) => b.width * b.height - a.width * a.height)[0];
}

/** The wider of the margins to the left and right of the data, without the columns next to the data. */
function marginOverscan(data: Box, whole: Box): Box | undefined {
  const [left, right] = [data.x0, whole.width - data.x0 - data.width];
  if (Math.max(left, right) < MIN_OVERSCAN_COLUMNS) return undefined;
  const x0 = right >= left ? whole.width - right + UNSETTLED_COLUMNS : 0;
  return { x0, y0: data.y0, width: Math.max(left, right) - UNSETTLED_COLUMNS, height: data.height };
}

function dataFromColumnCounts(header: FrameHeader, whole: Box): Box | undefined {
  const [before, after] = [header.number("prescanColumns") ?? 0, header.number("overscanColumns") ?? 0];
  const data = { ...whole, x0: before, width: whole.width - before - after };
  const isPlausible = Number.isInteger(before) && Number.isInteger(after) && before >= 0 && after >= 0;
  return isPlausible && before + after > 0 && data.width > whole.width / 2 ? data : undefined;
}

function sectionsOf(header: FrameHeader, key: AmplifierKey, whole: Box, isAlone: boolean): AmplifierSections {
  const [stated, trim, bias] = SECTIONS.map((section) => header.section(section, key));
  const lit = stated ?? (isAlone ? dataFromColumnCounts(header, whole) : undefined);
  const data = intersectBoxes(lit ?? whole, trim ?? whole) ?? lit ?? whole;
  if (bias) {
    // Some cameras count the overscan as data. A reduced frame, though, may only have kept its old BIASSEC.
    const isReduced = Number(header.get("BITPIX")) < 0 && header.find("biasSection", key)?.keyword !== undefined;
    if (!intersectBoxes(data, bias)) return { key, data, overscan: bias };
    const rest = isReduced && lit ? undefined : beside(data, bias);
    return rest ? { key, data: rest, overscan: bias } : { key, data };
  }
  const overscan = lit && isAlone && !header.isIgnored("biasSection") ? marginOverscan(lit, whole) : undefined;
  return { key, data, overscan, isOverscanGuessed: overscan !== undefined };
}

/** The amplifiers of one HDU. `index` is the HDU's place among those of its detector. */
export function findAmplifierSections(header: FrameHeader, whole: Box, index: number): AmplifierSections[] {
  const keys = amplifierKeys(header, index);
  for (const key of keys) {
    const outside = SECTIONS.find((section) => !boxContains(whole, header.section(section, key) ?? whole));
    if (outside === undefined) continue;
    // Sections that do not fit describe the frame as it was before someone trimmed it.
    if (header.find(outside, key)?.keyword) return [{ key: { index }, data: whole }];
    throw new UserError(
      `the ${outside} ${header.find(outside, key)?.value} is outside the image ${formatSection(whole)}.`,
      {
        hint: "Mend it in the instrument file. For frames of several sizes, use overrides with when: { NAXIS1: ... }.",
      },
    );
  }
  return keys.map((key) => sectionsOf(header, key, whole, keys.length === 1));
}
