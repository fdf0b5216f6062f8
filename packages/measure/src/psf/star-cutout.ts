import { type Exposure, growBox, intersectBoxes, type Psf } from "@skyloom/survey";
import { DEFAULT_SCENE_OPTIONS, memberAt, modelBlends } from "../deblend/scene.ts";
import type { Peak } from "../detection/footprint.ts";
import { annulusMedian } from "../pixels/annulus.ts";
import { centroidWindow, findCentroid } from "../pixels/centroid.ts";
import { fillHoles } from "../pixels/fill-holes.ts";
import { asPlanes, type FilledPlanes, type Point } from "../pixels/planes.ts";
import type { PointIndex } from "../pixels/point-index.ts";
import { addStamp } from "../pixels/stamp.ts";
import { type Candidate, SPOILED_PIXELS } from "./stellar-locus.ts";

/** A star at (x, y), with its neighbours and its local sky subtracted. Pixels that should not be used have a variance of zero. */
export interface StarCutout extends Point {
  readonly planes: FilledPlanes;
  readonly candidate: Candidate;
  /** The neighbours' light within two FWHM of the star, over the star's own. */
  readonly contamination: number;
}

/** A neighbour's model is trusted to this part of its value. */
const NEIGHBOUR_TOLERANCE = 0.15;

export function cutOutStar(exposure: Exposure, psf: Psf, candidate: Candidate, peaks: PointIndex<Peak>): StarCutout {
  const { fwhmPx } = psf;
  const reach = (psf.radius + Math.ceil(fwhmPx)) | 0;
  const centre = { x0: Math.round(candidate.x) | 0, y0: Math.round(candidate.y) | 0, width: 1, height: 1 };
  const cutout = exposure.cutout(intersectBoxes(exposure, growBox(centre, reach)) ?? centre);
  const seeds = peaks.near(candidate, reach).sort((a, b) => b.significance - a.significance);
  const planes = seeds.length > 1 ? withoutNeighbours(cutout, psf, seeds, candidate.peak) : fillHoles(cutout);
  const { x, y } = findCentroid(planes, candidate, centroidWindow(fwhmPx), 1) ?? candidate;
  const { image, variance, mask, x0, y0, width } = planes;
  const localSky = annulusMedian(planes, { x, y }, psf.radius, reach, SPOILED_PIXELS) || 0;
  let own = 0;
  let others = 0;
  for (let i = 0; i < image.length; i++) {
    const neighbours = variance[i] > 0 ? cutout.image[i] - image[i] : 0;
    image[i] -= localSky;
    variance[i] = mask[i] & SPOILED_PIXELS ? 0 : variance[i] + (NEIGHBOUR_TOLERANCE * neighbours) ** 2;
    if ((x0 + (i % width) - x) ** 2 + (y0 + Math.floor(i / width) - y) ** 2 > 4 * fwhmPx ** 2) continue;
    own += image[i];
    others += neighbours;
  }
  return { planes: asPlanes(planes), x, y, candidate, contamination: others / own };
}

function withoutNeighbours(cutout: Exposure, psf: Psf, seeds: readonly Peak[], star: Peak): FilledPlanes {
  const members = seeds.map(memberAt);
  const { residual } = modelBlends(cutout, psf, [members], { ...DEFAULT_SCENE_OPTIONS, passes: 1 });
  const { model } = members[seeds.indexOf(star)];
  if (model) addStamp(residual, model);
  return residual;
}
