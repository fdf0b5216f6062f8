import { basename, dirname } from "node:path";
import { findFilter } from "./filter.ts";
import type { FrameHeader } from "./frame-header.ts";
import { FRAME_TYPES, type FrameType } from "./instrument.ts";

export interface TypedFrame {
  readonly type: FrameType;
  /** What told it, such as `IMAGETYP` or `the folder's name`. */
  readonly evidence: string;
}

// In this order. A dark flat is so short that it serves as a bias, which is what those who take them often lack.
const TYPE_WORDS: readonly (readonly [FrameType, RegExp])[] = [
  ["bias", /dark.*flat|flat.*dark/i],
  ["dark", /dark/i],
  ["bias", /bias|zero|offset/i],
  ["flat", /flat|twilight/i],
  ["other", /focus|\barc\b|comp|acq|pointing|fringe|guide|^mask|^bpm/i],
];

/** Words that go with a calibration frame's name. With any other, as in "Dark Shark", the name is a target's. */
const CALIBRATION_WORD =
  /^((dome|sky|twi|twilight|master|lamp|d|s|t)?(darks?|bias(es)?|zeros?|offsets?|flats?)+(fields?|frames?|[ubvrigz])?|dome|sky|twi|twilight|dusk|dawn|morning|evening|master|fields?|frames?|lamp|screen|current|calibration|cal|raw|test|filter|band|bin|gain|exp|sec|secs|seconds?|focus|fits?|gz|fz|fts|[a-z]{1,2})$/i;

const MAX_BIAS_SEC = 1;

function typeInKeyword(text: string): FrameType | undefined {
  return TYPE_WORDS.find(([, pattern]) => pattern.test(text))?.[0];
}

function typeInName(name: string, filter: string): FrameType | undefined {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/\p{L}+/gu) ?? [];
  const words = wordsOf(name).filter((word) => !wordsOf(filter).includes(word));
  return words.every((word) => CALIBRATION_WORD.test(word)) ? typeInKeyword(words.join(" ")) : undefined;
}

/** A frame that was exposed is no bias, whatever it is called: `offset_2` is a pointing. */
function isTooLongForBias(header: FrameHeader, type: FrameType, name: string): boolean {
  return type === "bias" && !/dark/i.test(name) && (header.number("exposureTime") ?? 0) > MAX_BIAS_SEC;
}

function matchesGlob(text: string, glob: string): boolean {
  const parts = glob.split(/\*+/).map((part) => part.replace(/[.+?^${}()|[\]\\]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "i").test(text);
}

function typeByName(header: FrameHeader, path: string): TypedFrame {
  const stated = header.findAll("frameType").find(({ value }) => typeof value === "string");
  const statedText = String(stated?.value ?? "");
  const statedType = statedText === "other" ? "other" : typeInKeyword(statedText);
  if (stated && !stated.keyword) return { type: statedType ?? "science", evidence: "the given frameType" };

  const object = header.text("object") ?? "";
  const listed = FRAME_TYPES.find((type) =>
    header.instrument.frameTypes[type]?.some((glob) => matchesGlob(object, glob) || matchesGlob(statedText, glob)),
  );
  if (listed) return { type: listed, evidence: "the instrument's frameTypes" };
  if (stated?.keyword && statedType) return { type: statedType, evidence: stated.keyword };

  const filter = String(findFilter(header)?.value ?? "");
  const names = [
    [object, header.find("object")?.keyword ?? "the object's name"],
    [basename(path), "the file's name"],
    [basename(dirname(path)), "the folder's name"],
  ];
  for (const [name, evidence] of names) {
    const type = typeInName(name, filter);
    if (type && !isTooLongForBias(header, type, name)) return { type, evidence };
  }
  return { type: "science", evidence: stated?.keyword ?? "having no sign of another type" };
}

/** What kind of frame this is. Many cameras call a flat an object, and a bias a dark, so names count too. */
export function readFrameType(header: FrameHeader, path: string): TypedFrame {
  const typed = typeByName(header, path);
  const isInstant = header.number("exposureTime") === 0;
  const isUnmarked = header.find("frameType") === undefined && typed.type === "science";
  return isInstant && (typed.type === "dark" || isUnmarked)
    ? { type: "bias", evidence: "an exposure time of 0" }
    : typed;
}
