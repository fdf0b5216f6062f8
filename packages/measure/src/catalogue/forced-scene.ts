import type { Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { DEFAULT_SCENE_OPTIONS, memberAt, modelBlends, psfOf, type Scene } from "../deblend/scene.ts";
import type { Member } from "../deblend/source-modeller.ts";
import { transformEllipse } from "../pixels/ellipse.ts";
import { distanceToEdge, nearestIndex, type Point } from "../pixels/planes.ts";
import { PointIndex } from "../pixels/point-index.ts";
import type { ReferenceSource } from "../plugins/plugin.ts";
import { cellReader } from "./sheet.ts";

/** Carries a position in the reference catalogue's pixels to the exposure's. */
export type PixelMap = (x: number, y: number) => Point;

/** Sources closer than this many FWHM are fitted as a blend. */
const BLEND_FWHM = 5;

/** A scene with a source for each row of a reference catalogue, each held at its position. */
export function forcedScene(exposure: Exposure, reference: Table, toPixel: PixelMap): Scene {
  const psf = psfOf(exposure);
  const xs = reference.numbers("slot_Centroid_x");
  const ys = reference.numbers("slot_Centroid_y");
  const ids = reference.ids("id");
  const parents = reference.has("parent") ? reference.ids("parent") : new BigInt64Array(ids.length);
  const childCounts = reference.has("deblend_nChild")
    ? reference.numbers("deblend_nChild")
    : new Float64Array(ids.length);
  const own = Array.from(xs, (x, row) => memberAt(toPixel(x, ys[row])));
  const children = new Map<bigint, Member[]>();
  parents.forEach((parent, row) => {
    if (parent === 0n) return;
    if (!children.has(parent)) children.set(parent, []);
    children.get(parent)?.push(own[row]);
  });
  const sources = own.map((member, row) => {
    const members = children.get(ids[row]) ?? [member];
    return { id: ids[row], parent: parents[row], childCount: childCounts[row], position: member.seed, members };
  });
  const singles = own.filter(
    ({ x, y }, row) => !children.has(ids[row]) && distanceToEdge(exposure, x, y) > -psf.radius,
  );
  const blends = groupBlends(exposure, singles, BLEND_FWHM * psf.fwhmPx);
  const { residual } = modelBlends(exposure, psf, blends, { ...DEFAULT_SCENE_OPTIONS, positions: "fixed" });
  return { exposure, psf, sources, residual };
}

/** All that have a close neighbour as one blend, the brightest first, and then the rest one by one. */
function groupBlends(exposure: Exposure, members: readonly Member[], reach: number): Member[][] {
  const index = new PointIndex(members, reach);
  const heightOf = ({ x, y }: Member): number => exposure.image[nearestIndex(exposure, x, y)] || 0;
  const close = new Set(members.filter((member) => index.near(member, reach).length > 1));
  const alone = members.filter((member) => !close.has(member));
  return [[...close].sort((a, b) => heightOf(b) - heightOf(a)), ...alone.map((member) => [member])];
}

/** Gives the plugins each row of a reference catalogue. */
export function referenceRows(reference: Table, toPixel: PixelMap): (row: number) => ReferenceSource {
  const read = cellReader(reference);
  return (row) => ({
    get: (column) => read(column, row),
    moments(prefix) {
      const x = read("slot_Centroid_x", row);
      const y = read("slot_Centroid_y", row);
      const here = toPixel(x, y);
      const alongX = toPixel(x + 1, y);
      const alongY = toPixel(x, y + 1);
      const jacobian = [alongX.x - here.x, alongY.x - here.x, alongX.y - here.y, alongY.y - here.y];
      const [xx, yy, xy] = ["xx", "yy", "xy"].map((axis) => read(`${prefix}_${axis}`, row));
      return transformEllipse({ xx, yy, xy }, jacobian);
    },
  });
}
