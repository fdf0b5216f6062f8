import { basename, dirname } from "node:path";
import { groupBy } from "@skyloom/base";
import { type PlaneRole, type Planes, roleOfWord } from "../raw/hdu-roles.ts";
import type { FoundFile } from "./find-files.ts";

/** A frame's file, with the files of its mask or uncertainties. */
export interface FrameFiles extends FoundFile {
  readonly companions: Planes<string>;
}

export const FITS_NAME = /\.(fits?|fts|fz)(\.(gz|fz))?$/i;

/** Words that mark the image among the files of one exposure. */
const IMAGE_WORD = /^(ooi|oki|osi|sci|sciimg|img|image|im|fpc|drz|drc)$/i;
/** These mark a plane wherever they stand. The others are also in stars' names, so they count only at the end. */
const SURE_WORD = /^(o[oks][dw]|mask|mskimg|bpm|weight|wht|invvar|ivar)$/i;

/** A file's name without its folder and FITS extensions. */
export function stemOf(path: string): string {
  return basename(path).replace(FITS_NAME, "");
}

function wordsOf(path: string): string[] {
  return stemOf(path).split(/[._-]+/);
}

function roleOfFile(path: string): { role: PlaneRole; word: string } | undefined {
  const words = wordsOf(path);
  const word = words.findLast((each, i) => roleOfWord(each) && (SURE_WORD.test(each) || i === words.length - 1));
  const role = word && roleOfWord(word);
  return role ? { role, word } : undefined;
}

function keyOf(path: string, roleWord?: string): string {
  return wordsOf(path)
    .filter((word) => word !== roleWord && !IMAGE_WORD.test(word))
    .join("_");
}

/**
 * Pairs masks and weights with their frames by name, as `x_oow_r.fits` with `x_ooi_r.fits` and `x.mask.fits` with
 * `x.fits`. `strays` are plainly masks or weights, but of no frame here.
 */
export function pairCompanions(files: readonly FoundFile[]): { frames: FrameFiles[]; strays: string[] } {
  const framesOfKey = groupBy(
    files.filter(({ path }) => !roleOfFile(path)),
    ({ path }) => keyOf(path),
  );
  const companionsOf = new Map<string, Planes<string>>();
  const planes = new Set<string>();
  const strays: string[] = [];
  for (const { path } of files) {
    const { role, word = "" } = roleOfFile(path) ?? {};
    if (!role) continue;
    const namesakes = framesOfKey.get(keyOf(path, word)) ?? [];
    const owner =
      namesakes.length === 1 ? namesakes[0] : namesakes.find((frame) => dirname(frame.path) === dirname(path));
    if (owner) companionsOf.set(owner.path, { ...companionsOf.get(owner.path), [role]: path });
    else if (SURE_WORD.test(word)) strays.push(path);
    if (owner || SURE_WORD.test(word)) planes.add(path);
  }
  const frames = files.filter(({ path }) => !planes.has(path));
  return { frames: frames.map((file) => ({ ...file, companions: companionsOf.get(file.path) ?? {} })), strays };
}
