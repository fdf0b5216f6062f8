import { boxCenter, MaskPlane, type Psf } from "@skyloom/survey";
import { adaptiveMoments } from "../pixels/adaptive-moments.ts";
import { centroidWindow, findCentroid } from "../pixels/centroid.ts";
import { circle } from "../pixels/ellipse.ts";
import { distanceToEdge, type FilledPlanes, nearestIndex, type Point } from "../pixels/planes.ts";
import { addStamp, clearHoles, fitAmplitude, planesOfStamp, type Stamp, subtractStamp } from "../pixels/stamp.ts";
import { weightedSums } from "../pixels/weighted-sums.ts";
import { fitRadialModel } from "./radial-model.ts";

/** One source of a scene, as its model stands. */
export interface Member {
  /** Where it was detected, or is forced to be. */
  readonly seed: Point;
  x: number;
  y: number;
  /** What has been subtracted for it: nothing, if it has no light here. */
  model: Stamp | undefined;
}

export interface ModellerOptions {
  /** Whether sources may move from their seeds. */
  readonly positions: "free" | "fixed";
  /** A source that has more than this part of its light left over around a fitted PSF is extended. */
  readonly maxPointExcess: number;
}

const UNTRUSTED_PIXELS = MaskPlane.BAD | MaskPlane.SAT | MaskPlane.CR;
/** A star's model reaches to where it falls to this part of the pixel noise. */
const FAINTEST_LEVEL = 0.05;
const MIN_EXCESS_SIGMA = 4;
const SETTLED = 0.001;
const MIN_UNSATURATED = 0.05;
/** How far a centroid may move from its seed, in window sigmas. */
const MAX_SHIFT = 1.5;

/** Fits one source at a time to an image from which all the others' models are subtracted. */
export class SourceModeller {
  readonly residual: FilledPlanes;
  readonly psf: Psf;
  readonly #options: ModellerOptions;
  readonly #sigma: number;
  /** The PSF's largest value at or beyond each radius. */
  readonly #envelope: Float32Array;

  constructor(residual: FilledPlanes, psf: Psf, options: ModellerOptions) {
    this.residual = residual;
    this.psf = psf;
    this.#options = options;
    this.#sigma = centroidWindow(psf.fwhmPx);
    this.#envelope = envelopeOf(psf);
  }

  /** Replaces a member's model by a star. */
  fitAsStar(member: Member): void {
    const residual = this.residual;
    if (distanceToEdge(residual, member.x, member.y) < -2 * this.#sigma) return;
    const former = member.model;
    if (former) addStamp(residual, former);
    if (this.#options.positions === "free") this.#recentre(member);
    const height = residual.image[nearestIndex(residual, member.x, member.y)] / this.#noiseAround(member);
    const star = this.psf.computeImage(member.x, member.y, this.#reachOf(height));
    const { flux, coverage } = fitAmplitude(residual, star, UNTRUSTED_PIXELS);
    if (former) clearHoles(residual, former);
    member.model = flux > 0 && coverage > 1e-3 ? star : undefined;
    if (!member.model) return;
    for (let i = 0; i < star.pixels.length; i++) star.pixels[i] *= flux;
    subtractStamp(residual, star);
  }

  /**
   * Replaces a member's model by a star or, if it is deeply saturated or that leaves light around it, by its own
   * radial profile.
   */
  fit(member: Member): void {
    this.fitAsStar(member);
    const { residual } = this;
    const isSaturated = this.isSaturated(member);
    if (isSaturated ? member.model && this.#fitsUnsaturatedPart(member.model) : !this.isExtended(member)) return;
    const star = member.model;
    if (star) addStamp(residual, star);
    const round = circle(this.#sigma);
    const shape = isSaturated ? round : (adaptiveMoments(residual, member, round) ?? round);
    member.model = fitRadialModel(residual, member, shape, this.#noiseAround(member));
    if (star) clearHoles(residual, star);
    subtractStamp(residual, member.model);
  }

  isSaturated({ x, y }: Point): boolean {
    return (this.residual.mask[nearestIndex(this.residual, x, y)] & MaskPlane.SAT) !== 0;
  }

  /** Whether enough of a star's core is left for the PSF to stand for it. */
  #fitsUnsaturatedPart(star: Stamp): boolean {
    return fitAmplitude(this.residual, star, UNTRUSTED_PIXELS).coverage > MIN_UNSATURATED;
  }

  /** As `fit`, and says whether the model's flux has changed by more than noise and rounding would explain. */
  refit(member: Member): boolean {
    const before = fluxOf(member.model);
    this.fit(member);
    const noise = Math.sqrt(4 * Math.PI) * this.#sigma * this.#noiseAround(member);
    return Math.abs(fluxOf(member.model) - before) > Math.max(noise / 2, SETTLED * before);
  }

  /** Puts a member back as it was. */
  restore(member: Member, former: Member): void {
    if (member.model) {
      addStamp(this.residual, member.model);
      clearHoles(this.residual, member.model);
    }
    Object.assign(member, former);
    if (member.model) subtractStamp(this.residual, member.model);
  }

  #recentre(member: Member): void {
    const { x, y } = findCentroid(this.residual, member.seed, this.#sigma, MAX_SHIFT) ?? member.seed;
    member.x = x;
    member.y = y;
  }

  /** Whether light is left around a member that has been fitted as a star. */
  isExtended({ x, y, model: star }: Member): boolean {
    if (!star) return false;
    const residual = this.residual;
    const wide = 2 * this.#sigma;
    const excess = weightedSums(residual, x, y, circle(wide)).sum;
    const noise = Math.sqrt(Math.PI) * wide * this.#noiseAround({ x, y });
    if (excess < MIN_EXCESS_SIGMA * noise) return false;
    return excess > this.#options.maxPointExcess * weightedSums(planesOfStamp(star), x, y, circle(wide)).sum;
  }

  /** The noise of the sky near a source: the least of four pixels well out on its sides. */
  #noiseAround({ x, y }: Point): number {
    const residual = this.residual;
    const offset = this.psf.radius;
    const at = (dx: number, dy: number): number =>
      residual.variance[nearestIndex(residual, x + dx, y + dy)] || Infinity;
    const least = Math.min(
      at(offset, offset),
      at(offset, -offset),
      at(-offset, offset),
      at(-offset, -offset),
      at(0, 0),
    );
    return least < Infinity ? Math.sqrt(least) : 1;
  }

  /** How far the model of a star must reach, given its peak in sigmas of the sky. */
  #reachOf(height: number): number {
    const envelope = this.#envelope;
    let radius = Math.ceil(3 * this.#sigma);
    while (radius < envelope.length && height * envelope[radius] > FAINTEST_LEVEL * envelope[0]) radius++;
    return radius;
  }
}

function fluxOf(model: Stamp | undefined): number {
  let sum = 0;
  for (let i = 0; model && i < model.pixels.length; i++) sum += model.pixels[i];
  return sum;
}

function envelopeOf(psf: Psf): Float32Array {
  const { x, y } = boxCenter(psf.bounds);
  const { size, pixels } = psf.computeImage(Math.round(x), Math.round(y));
  const middle = size >> 1;
  const envelope = new Float32Array(middle + 1);
  for (let radius = middle; radius >= 0; radius--) {
    const along = (step: number): number => pixels[middle * size + middle + radius * step];
    envelope[radius] = Math.max(along(1), along(-1), along(size), along(-size), envelope[radius + 1] ?? 0);
  }
  return envelope;
}
