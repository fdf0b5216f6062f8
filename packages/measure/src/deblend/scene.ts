import { UserError } from "@skyloom/base";
import type { Exposure, Psf } from "@skyloom/survey";
import { fillHoles } from "../pixels/fill-holes.ts";
import { asPlanes, type FilledPlanes, type Planes, type Point } from "../pixels/planes.ts";
import { addStamp, subtractStamp } from "../pixels/stamp.ts";
import { type Member, type ModellerOptions, SourceModeller } from "./source-modeller.ts";

/** A row of the catalogue to come. */
export interface SceneSource {
  readonly id: bigint;
  /** The id of the blend that it is a part of, or zero. */
  readonly parent: bigint;
  readonly childCount: number;
  /** Where its measurement starts. */
  readonly position: Point;
  /** Its own model or, for a parent, those of its children. */
  readonly members: readonly Member[];
}

/** An exposure taken apart into models of its sources, so that each can be seen without the others. */
export interface Scene {
  readonly exposure: Exposure;
  readonly psf: Psf;
  /** The image with every model subtracted. */
  readonly residual: FilledPlanes;
  readonly sources: readonly SceneSource[];
}

interface SceneOptions extends ModellerOptions {
  /** The most times that the members of a blend are refitted, once each has a model. */
  readonly passes: number;
}

export const DEFAULT_SCENE_OPTIONS: SceneOptions = { positions: "free", maxPointExcess: 0.05, passes: 8 };

export function memberAt(seed: Point): Member {
  return { seed, x: seed.x, y: seed.y, model: undefined };
}

export function psfOf({ psf }: Exposure): Psf {
  if (psf) return psf;
  throw new UserError("the exposure has no PSF, so its sources cannot be measured.", {
    hint: "Fit one with MeasurePsfTask, or set one with exposure.with({ psf }).",
  });
}

/**
 * Models every member, and subtracts it from a copy of the image. A blend lists its members from the brightest down. They
 * are first all taken as stars, and then refitted in turn, so that no member claims a neighbour's light as its own.
 */
export function modelBlends(
  planes: Planes,
  psf: Psf,
  blends: readonly (readonly Member[])[],
  options: SceneOptions,
): SourceModeller {
  const filled = fillHoles(planes);
  const residual = filled.hasHoles ? filled : asPlanes({ ...filled, image: filled.image.slice() }, false);
  const modeller = new SourceModeller(residual, psf, options);
  const blended = blends.filter((members) => members.length > 1).flat();
  for (const member of blended) modeller.fitAsStar(member);
  for (const members of blends) for (const member of members) modeller.fit(member);
  let unsettled = blended;
  for (let pass = 1; pass < options.passes; pass++) {
    const moved = new Set(unsettled.filter((member) => modeller.refit(member)));
    // One that holds still in the first refit may yet be moved by a neighbour that came after it.
    unsettled =
      pass === 1 ? blends.filter((members) => members.some((member) => moved.has(member))).flat() : [...moved];
  }
  return modeller;
}

/** Runs `work` while the residual image shows the given members, and no other source. */
export function withMembers<T>(residual: FilledPlanes, members: readonly Member[], work: () => T): T {
  for (const { model } of members) if (model) addStamp(residual, model);
  const result = work();
  for (const { model } of members) if (model) subtractStamp(residual, model);
  return result;
}
