import { termPowers } from "@skyloom/numeric";
import { type SipTerm, type SkyPoint, separationArcsec, TangentPlane, Wcs } from "@skyloom/sky";
import { type Box, boxCenter } from "@skyloom/survey";
import type { Point } from "../pattern/point-grid.ts";
import { fitTerms, polynomialForm } from "./plane-model.ts";

const MAX_ORDER = 7;
const GRID_SIDE = 12;
const TOLERANCE_PX = 0.002;

/** Pixel positions in an even grid, out to the corners. */
export function gridOver({ x0, y0, width, height }: Box): Point[] {
  return Array.from({ length: GRID_SIDE ** 2 }, (_, i) => ({
    x: x0 - 0.5 + (width * (i % GRID_SIDE)) / (GRID_SIDE - 1),
    y: y0 - 0.5 + (height * Math.floor(i / GRID_SIDE)) / (GRID_SIDE - 1),
  }));
}

function fitTanSip(
  pixels: readonly Point[],
  sky: readonly SkyPoint[],
  center: SkyPoint,
  bbox: Box,
  order: number,
): Wcs {
  const middle = boxCenter(bbox);
  const [halfWidth, halfHeight] = [bbox.width / 2, bbox.height / 2];
  const plane = new TangentPlane(center);
  const pairs = pixels.map(({ x, y }, i) => {
    const { xi, eta } = plane.project(sky[i]);
    return { from: { x: (x - middle.x) / halfWidth, y: (y - middle.y) / halfHeight }, to: { x: xi, y: eta } };
  });
  const fit = fitTerms(pairs, polynomialForm(order));
  if (!fit) throw new RangeError(`A grid of ${pixels.length} points does not determine order ${order}.`);

  const powers = termPowers(order);
  const inPixels = (coefficient: number, k: number): number =>
    coefficient / (halfWidth ** powers[k][0] * halfHeight ** powers[k][1]);
  const [east, north] = [fit.x.map(inPixels), fit.y.map(inPixels)];
  // SIP terms act before the CD matrix, so they are the polynomial's higher terms times its inverse.
  const determinant = east[1] * north[2] - east[2] * north[1];
  const unproject = (k: number): number[] => [
    (north[2] * east[k] - east[2] * north[k]) / determinant,
    (east[1] * north[k] - north[1] * east[k]) / determinant,
  ];
  const sipTerms = (axis: number): SipTerm[] => powers.slice(3).map(([p, q], k) => [p, q, unproject(k + 3)[axis]]);
  // The constant term is tiny. It moves the reference pixel: moving the reference point would turn north near a pole.
  const [shiftX, shiftY] = unproject(0);
  return new Wcs({
    projection: "TAN",
    crval: [center.ra, center.dec],
    crpix: [middle.x - shiftX, middle.y - shiftY],
    cd: [east[1], east[2], north[1], north[2]],
    ...(order > 1 && { sip: { a: sipTerms(0), b: sipTerms(1) } }),
  });
}

/** The TAN-SIP WCS, about the middle of the frame, of the lowest order that follows `skyAt` all over it. */
export function approximateWithTanSip(skyAt: (pixel: Point) => SkyPoint, bbox: Box, minOrder: number): Wcs {
  const pixels = gridOver(bbox);
  const sky = pixels.map(skyAt);
  for (let order = Math.max(1, minOrder); ; order++) {
    const wcs = fitTanSip(pixels, sky, skyAt(boxCenter(bbox)), bbox, order);
    const worstArcsec = Math.max(...pixels.map(({ x, y }, i) => separationArcsec(wcs.pixelToSky(x, y), sky[i])));
    if (worstArcsec <= TOLERANCE_PX * wcs.pixelScaleArcsec() || order >= MAX_ORDER) return wcs;
  }
}
