import type { Box } from "../exposure/box.ts";
import type { MaskPlaneName } from "../exposure/mask-planes.ts";
import type { Quantity } from "./quantities.ts";

export const FRAME_TYPES = ["science", "bias", "dark", "flat", "other"] as const;
export type FrameType = (typeof FRAME_TYPES)[number];

export type HeaderValue = string | number | boolean;

/** Values that stand in for the header's. `null` means unknown; a list has one value for each amplifier. */
export type QuantityValues = Readonly<Partial<Record<Quantity, HeaderValue | readonly HeaderValue[] | null>>>;

/** Values and defects for the frames whose headers match. */
export interface InstrumentOverride {
  readonly when: Readonly<Record<string, HeaderValue>>;
  readonly values: QuantityValues;
  readonly defects: readonly Box[];
}

/** How to read one camera's frames: the content of an instrument file. */
export interface Instrument {
  /** Keywords to try before the usual ones. */
  readonly keywords: Readonly<Partial<Record<Quantity, readonly string[]>>>;
  readonly values: QuantityValues;
  /** Later ones win. */
  readonly overrides: readonly InstrumentOverride[];
  /** The band of each filter. */
  readonly bands: Readonly<Record<string, string>>;
  /** Patterns of the object's name, or of the frame type in the header, that mark each type of frame. */
  readonly frameTypes: Readonly<Partial<Record<FrameType, readonly string[]>>>;
  /** Bad pixels, in the coordinates of the trimmed detector. */
  readonly defects: readonly Box[];
  /** The bits of the camera's own masks that mean each plane. */
  readonly maskBits: Readonly<Partial<Record<MaskPlaneName, number>>>;
}

/** The keys of an instrument file that bear on a frame's pixels. The others matter only to ingest. */
export const PIXEL_INSTRUMENT_KEYS = ["keywords", "values", "overrides", "defects", "maskBits"] as const;
