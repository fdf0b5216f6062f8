import { UserError } from "@skyloom/base";
import type { FitsFile, Hdu } from "@skyloom/fits";

/** What an image that goes with a frame holds. A weight is an inverse variance, and an error is a sigma. */
export type PlaneRole = "mask" | "weight" | "variance" | "error";

export type Planes<T> = Readonly<Partial<Record<PlaneRole, T>>>;

/** An HDU of pixels, with the planes that the file holds for it. */
export interface ScienceHdu {
  readonly hdu: Hdu;
  readonly planes: Planes<Hdu>;
}

const ROLE_WORDS: readonly (readonly [PlaneRole, RegExp])[] = [
  ["mask", /^(masks?|msk|mskimg|dq|dqmask|bpm|flags?|quality|qual|ood|okd|osd)$/i],
  ["weight", /^(weights?|wht|wgt|wt|wtmap|ivar|invvar|ivm|oow|okw|osw)$/i],
  ["variance", /^(variance|var)$/i],
  ["error", /^(errors?|err|errs|uncert|uncertainty|unc|sigma|stddev|rms|noise)$/i],
];

/** Extensions that are images but not of the sky. */
const AUXILIARY =
  /^(samp|time|con|ctx|psf|bkg|back|background|sky|exp|expmap|nim|thumb(nail)?|preview|guide.*|focus.*)$/i;
const MIN_SIDE = 2;

export function roleOfWord(word: string): PlaneRole | undefined {
  return ROLE_WORDS.find(([, pattern]) => pattern.test(word))?.[0];
}

export function sizeOf(hdu: Hdu): { width: number; height: number } {
  const [width = 1, height = 1] = hdu.shape.toReversed();
  return { width, height };
}

export function isSameSize(a: Hdu, b: Hdu): boolean {
  return sizeOf(a).width === sizeOf(b).width && sizeOf(a).height === sizeOf(b).height;
}

function wordsOfName(hdu: Hdu): string[] {
  return (hdu.name ?? "").match(/[A-Za-z]+|\d+/g) ?? [];
}

function roleOfHdu(hdu: Hdu): PlaneRole | undefined {
  const role = wordsOfName(hdu).map(roleOfWord).find(Boolean);
  // astropy's CCDData keeps any kind of uncertainty under one name, and says which in UTYPE.
  const kind = hdu.header.string("UTYPE") ?? "";
  if (role === "error" && kind.includes("Variance")) return kind.includes("Inverse") ? "weight" : "variance";
  return role;
}

/** The two-dimensional images of a file. */
export function imageHdus(file: FitsFile): Hdu[] {
  return file.hdus.filter((hdu) => hdu.kind === "image" && Math.min(...Object.values(sizeOf(hdu))) >= MIN_SIDE);
}

/** A plane belongs to the image of its size that has the same numbers in its name and EXTVER, or else to the last. */
function ownerOf(plane: Hdu, images: readonly Hdu[]): Hdu | undefined {
  const label = (hdu: Hdu): string => `${hdu.name?.match(/\d+/g) ?? ""}/${hdu.header.number("EXTVER") ?? 1}`;
  const fitting = images.filter((image) => isSameSize(image, plane));
  const named = fitting.filter((image) => label(image) === label(plane));
  const candidates = named.length > 0 ? named : fitting;
  return candidates.findLast((image) => image.index < plane.index) ?? candidates[0];
}

export function findScienceHdus(file: FitsFile): ScienceHdu[] {
  const all = imageHdus(file);
  const images = all.filter((hdu) => !roleOfHdu(hdu) && !AUXILIARY.test(hdu.name ?? ""));
  const cube = images.find((hdu) => hdu.shape.slice(0, -2).some((length) => length > 1));
  if (cube) {
    throw new UserError(
      `HDU ${cube.index} is a cube of ${cube.shape.toReversed().join(" x ")} pixels, not one frame.`,
      {
        hint: "Save each plane or colour as a file of its own.",
      },
    );
  }
  const owners = all.flatMap((plane) => {
    const role = roleOfHdu(plane);
    return role ? [{ role, plane, owner: ownerOf(plane, images) }] : [];
  });
  return images.map((hdu) => ({
    hdu,
    planes: Object.fromEntries(owners.filter(({ owner }) => owner === hdu).map(({ role, plane }) => [role, plane])),
  }));
}
