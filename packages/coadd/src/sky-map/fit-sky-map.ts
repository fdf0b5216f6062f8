import { clamp, median } from "@skyloom/numeric";
import { meanSkyPoint, type SkyPoint, separationArcsec, TangentPlane, type Wcs } from "@skyloom/sky";
import { type Box, boxCenter } from "@skyloom/survey";
import { MAX_PATCHES_PER_SIDE, SkyMap, type SkyMapGeometry, TRACT_OVER_INNER } from "./sky-map.ts";

const MIN_PATCH_SIZE = 300;
const MAX_PATCH_SIZE = 2500;
const PATCH_SIZE_STEP = 50;
const MIN_PATCHES_PER_SIDE = 3;
/** A tangent projection stretches pixels by 0.1% at the corners of a tract this wide. */
const MAX_TRACT_ARCSEC = 2 * 3600;

/** Where a frame is on the sky. */
export interface Placement {
  readonly wcs: Wcs;
  readonly bbox: Box;
}

/** The parts of a geometry that the user has chosen. */
export type SkyMapChoices = Partial<SkyMapGeometry> & Pick<SkyMapGeometry, "patchBorder">;

function centerOf({ wcs, bbox }: Placement): SkyPoint {
  const { x, y } = boxCenter(bbox);
  return wcs.pixelToSky(x, y);
}

function typicalPixelScaleArcsec(frames: readonly Placement[]): number {
  const scales = frames.map(({ wcs, bbox }) => wcs.pixelScaleArcsec(boxCenter(bbox).x, boxCenter(bbox).y));
  return Number(median(scales).toPrecision(3));
}

/** The corners of the frames that one tract can hold, around the frame that is nearest the middle of them all. */
function centralCorners(frames: readonly Placement[], reachArcsec: number): SkyPoint[] {
  const centers = frames.map(centerOf);
  const middle = meanSkyPoint(centers);
  const anchor = centers.reduce((best, center) =>
    separationArcsec(center, middle) < separationArcsec(best, middle) ? center : best,
  );
  return frames
    .filter((_, index) => separationArcsec(centers[index], anchor) <= reachArcsec)
    .flatMap(({ wcs, bbox }) => wcs.footprint(bbox).corners);
}

/** The middle of the points' bounding box, to a millionth of a degree. */
function middleOf(points: readonly SkyPoint[]): SkyPoint {
  const plane = new TangentPlane(meanSkyPoint(points));
  const projected = points.map((point) => plane.project(point));
  const midrange = (values: number[]): number =>
    (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
  const { ra, dec } = plane.deproject(
    midrange(projected.map(({ xi }) => xi)),
    midrange(projected.map(({ eta }) => eta)),
  );
  return { ra: Number(ra.toFixed(6)), dec: Number(dec.toFixed(6)) };
}

/** The side of the smallest square, centred on `center` with north up, that holds the points on its side of the sky. */
function extentArcsec(points: readonly SkyPoint[], center: SkyPoint): number {
  const plane = new TangentPlane(center);
  const reaches = points
    .map((point) => plane.project(point))
    .map(({ xi, eta }) => Math.max(Math.abs(xi), Math.abs(eta)));
  return 2 * 3600 * reaches.filter(Number.isFinite).reduce((most, reach) => Math.max(most, reach), 0);
}

/**
 * A sky map at the frames' pixel scale, with tract 0 on them. A field that fits one patch gets patch 1,1 of a tract
 * of 3 x 3; a wider one fills tract 0; and a still wider one spreads into the tracts around it.
 */
export function fitSkyMap(frames: readonly Placement[], choices: SkyMapChoices): SkyMap {
  const pixelScaleArcsec = choices.pixelScaleArcsec ?? typicalPixelScaleArcsec(frames);
  const largestPatch = choices.patchSize ?? MAX_PATCH_SIZE;
  const patchArcsec = largestPatch * pixelScaleArcsec;
  const mostPatches = clamp(Math.floor(MAX_TRACT_ARCSEC / patchArcsec), MIN_PATCHES_PER_SIDE, MAX_PATCHES_PER_SIDE);
  const corners = centralCorners(frames, (mostPatches * patchArcsec) / 2);
  const center = choices.center ?? middleOf(corners);
  const extent = extentArcsec(corners, center) / pixelScaleArcsec;

  const patchesPerSide =
    choices.patchesPerSide ??
    clamp(Math.ceil((TRACT_OVER_INNER * extent) / largestPatch), MIN_PATCHES_PER_SIDE, mostPatches);
  const wanted = extent <= largestPatch ? extent : (TRACT_OVER_INNER * extent) / patchesPerSide;
  const patchSize =
    choices.patchSize ?? clamp(PATCH_SIZE_STEP * Math.ceil(wanted / PATCH_SIZE_STEP), MIN_PATCH_SIZE, MAX_PATCH_SIZE);
  return new SkyMap({ center, pixelScaleArcsec, patchSize, patchBorder: choices.patchBorder, patchesPerSide });
}
