import { UserError } from "@skyloom/base";
import { RAD_PER_DEG, type SkyPoint, wrapDeg } from "../sphere/vector.ts";

// HEALPix in the NESTED ordering (Gorski et al. 2005, section 4).

/** The largest nside whose pixel numbers a double holds exactly. */
const MAX_NSIDE = 2 ** 24;

/** One of the 12 base pixels, and a column and row within it. */
type FacePixel = readonly [face: number, column: number, row: number];

function checkNside(nside: number): void {
  if (!(Number.isInteger(nside) && nside >= 1 && nside <= MAX_NSIDE && (nside & (nside - 1)) === 0)) {
    throw new UserError(`${nside} is not a HEALPix nside.`, { hint: `Give a power of two from 1 to ${MAX_NSIDE}.` });
  }
}

function equatorialPixel(nside: number, quarterTurns: number, z: number): FacePixel {
  const rising = Math.floor(nside * (0.5 + quarterTurns - 0.75 * z));
  const falling = Math.floor(nside * (0.5 + quarterTurns + 0.75 * z));
  const risingFace = Math.floor(rising / nside);
  const fallingFace = Math.floor(falling / nside);
  const face = risingFace === fallingFace ? risingFace | 4 : risingFace < fallingFace ? risingFace : fallingFace + 8;
  return [face, falling % nside, nside - 1 - (rising % nside)];
}

function polarPixel(nside: number, quarterTurns: number, dec: number): FacePixel {
  const quarter = Math.min(3, Math.floor(quarterTurns));
  const along = quarterTurns - quarter;
  const fromPole = nside * Math.sqrt(6) * Math.sin(((90 - Math.abs(dec)) * RAD_PER_DEG) / 2);
  const rising = Math.min(nside - 1, Math.floor(along * fromPole));
  const falling = Math.min(nside - 1, Math.floor((1 - along) * fromPole));
  return dec > 0 ? [quarter, nside - 1 - falling, nside - 1 - rising] : [quarter + 8, rising, falling];
}

/** The nested index of the pixel that holds a point. */
export function healpixIndex({ ra, dec }: SkyPoint, nside: number): number {
  checkNside(nside);
  if (!(Number.isFinite(ra) && Math.abs(dec) <= 90)) throw new UserError(`RA ${ra}, Dec ${dec} is not on the sky.`);
  const z = Math.sin(dec * RAD_PER_DEG);
  const quarterTurns = wrapDeg(ra) / 90;
  const [face, column, row] =
    Math.abs(z) <= 2 / 3 ? equatorialPixel(nside, quarterTurns, z) : polarPixel(nside, quarterTurns, dec);
  let index = face;
  for (let bit = nside >> 1; bit > 0; bit >>= 1) index = 4 * index + (column & bit ? 1 : 0) + (row & bit ? 2 : 0);
  return index;
}

function splitIndex(index: number, nside: number): FacePixel {
  let [rest, column, row] = [index, 0, 0];
  for (let bit = 1; bit < nside; bit *= 2) {
    const digit = rest % 4;
    if (digit & 1) column += bit;
    if (digit & 2) row += bit;
    rest = (rest - digit) / 4;
  }
  return [rest, column, row];
}

/** The centre of the pixel with a nested index. */
export function healpixCenter(index: number, nside: number): SkyPoint {
  checkNside(nside);
  if (!(Number.isInteger(index) && index >= 0 && index < 12 * nside * nside)) {
    throw new UserError(`${index} is not a HEALPix pixel at nside ${nside}.`);
  }
  const [face, column, row] = splitIndex(index, nside);
  const faceRow = Math.floor(face / 4);
  const ring = (faceRow + 2) * nside - column - row - 1;
  const ringsFromPole = Math.min(ring, 4 * nside - ring, nside);
  const faceRa = 90 * (face % 4) + (faceRow === 1 ? 0 : 45);
  const ra = wrapDeg(faceRa + (45 * (column - row)) / ringsFromPole);
  if (ringsFromPole === nside) return { ra, dec: Math.asin(((2 * nside - ring) * 2) / (3 * nside)) / RAD_PER_DEG };
  const polarDistanceDeg = (2 * Math.asin(ringsFromPole / (nside * Math.sqrt(6)))) / RAD_PER_DEG;
  return { ra, dec: ring < nside ? 90 - polarDistanceDeg : polarDistanceDeg - 90 };
}
