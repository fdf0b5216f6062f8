import type { DimensionRecord } from "@skyloom/butler";
import type { Wcs } from "@skyloom/sky";
import { type Box, growBox } from "@skyloom/survey";
import type { Placement } from "./fit-sky-map.ts";
import type { Patch, SkyMap } from "./sky-map.ts";

/** The dimension records of the part of a sky map that has data. */
export type Coverage = Readonly<Record<"skymap" | "tract" | "patch", readonly DimensionRecord[]>>;

/** A frame is probed this many times across each tract, so a tract whose corner it clips is found too. */
const PROBES_ACROSS_TRACT = 32;

function tractsNear(skyMap: SkyMap, { wcs, bbox }: Placement): Set<number> {
  const { patchSize, patchesPerSide, pixelScaleArcsec } = skyMap.geometry;
  const step = (patchesPerSide * patchSize * pixelScaleArcsec) / wcs.pixelScaleArcsec() / PROBES_ACROSS_TRACT;
  const { x0, y0, width, height } = growBox(bbox, Math.min(step, bbox.width, bbox.height));
  const [columns, rows] = [Math.ceil(width / step), Math.ceil(height / step)];
  const tracts = new Set<number>();
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      tracts.add(skyMap.findTract(wcs.pixelToSky(x0 + (column * width) / columns, y0 + (row * height) / rows)));
    }
  }
  return tracts;
}

/** The patches whose inner regions the frames overlap, in order. */
export function touchedPatches(skyMap: SkyMap, frames: readonly Placement[]): Patch[] {
  const withRegion = (patch: Patch) => ({ patch, region: patch.wcs.footprint(patch.innerBox) });
  const untouched = new Map<number, Set<ReturnType<typeof withRegion>>>();
  const touched: Patch[] = [];
  for (const frame of frames) {
    const footprint = frame.wcs.footprint(frame.bbox);
    for (const tract of tractsNear(skyMap, frame)) {
      const candidates = untouched.get(tract) ?? new Set(skyMap.patchesOf(tract).map(withRegion));
      untouched.set(tract, candidates);
      for (const candidate of candidates) {
        if (!candidate.region.overlaps(footprint)) continue;
        touched.push(candidate.patch);
        candidates.delete(candidate);
      }
    }
  }
  return touched.sort((a, b) => a.tract - b.tract || a.id - b.id);
}

const regionOf = (wcs: Wcs, box: Box): [number, number][] => wcs.footprint(box).corners.map(({ ra, dec }) => [ra, dec]);

export function coverageOf(skyMap: SkyMap, patches: readonly Patch[]): Coverage {
  const { patchSize, patchBorder, patchesPerSide } = skyMap.geometry;
  const skymap = skyMap.name;
  const side = patchesPerSide * patchSize;
  const tractBox = growBox({ x0: 0, y0: 0, width: side, height: side }, patchBorder);
  const tracts = [...new Set(patches.map(({ tract }) => tract))];
  return {
    skymap: [
      { name: skymap, tract_max: skyMap.tractCount, patch_nx_max: patchesPerSide, patch_ny_max: patchesPerSide },
    ],
    tract: tracts.map((id) => ({ skymap, id, region: regionOf(skyMap.tractWcs(id), tractBox) })),
    patch: patches.map(({ tract, id, cellX, cellY, wcs, outerBox }) => ({
      skymap,
      tract,
      id,
      cell_x: cellX,
      cell_y: cellY,
      region: regionOf(wcs, outerBox),
    })),
  };
}
