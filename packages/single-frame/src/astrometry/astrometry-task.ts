import { UserError } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import type { Region, Wcs } from "@skyloom/sky";
import type { Box, Exposure, ReferenceLoader } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { Task, type TaskOptions } from "@skyloom/task";
import { requireLoader, requireWcs, settingPath } from "../reference-matching.ts";
import { astrometryFields } from "./astrometry-config.ts";
import { type AstrometryResult, assembleResult, OFFSET_MEAN_KEY } from "./astrometry-result.ts";
import { BadAstrometryFit, unrecognizedField } from "./bad-astrometry-fit.ts";
import { type Candidates, gatherCandidates, withSaturatedSources } from "./candidates.ts";
import { cullToSharedRange, findMagnitudeOutliers } from "./magnitude-cuts.ts";
import { guessesAtOtherScales } from "./other-scales.ts";
import { pairWithin, referencesOnFrame, residualArcsec } from "./pair-stars.ts";
import { distanceStatistics, growSolution, type Solution, usedPairs } from "./refine-wcs.ts";
import type { StarPair } from "./star-pairs.ts";

const DEFAULT_MAX_MEAN_DISTANCE = { arcsec: 0.5, pixels: 1 / 3 };
/** With a known WCS, stars are matched out to this many times the largest mean distance allowed. */
const KNOWN_WCS_RADIUS_FACTOR = 4;
/** More stars than this add time and no accuracy. */
const MAX_FITTED_PAIRS = 2000;
const WRONG_SCALE_FRACTION = 0.1;
const MIN_SPANNED_FRACTION = 0.3;
/** With fewer stars and a larger median residual, the frame may have distortion that the fit has missed. */
const UNMEASURED_DISTORTION = { stars: 10, residualPx: 0.2 };

function spannedFraction(pairs: readonly StarPair[], { width, height }: Box): number {
  const range = (values: number[]): number => Math.max(...values) - Math.min(...values);
  return (range(pairs.map(({ source }) => source.x)) * range(pairs.map(({ source }) => source.y))) / (width * height);
}

export class AstrometryTask extends Task.withConfig(astrometryFields) {
  static override readonly doc = "Matches an exposure's sources to a reference catalogue, and fits its WCS.";
  static override readonly requiredMethods = ["run", "setRefObjLoader"];

  refObjLoader: ReferenceLoader | undefined;

  constructor(options: TaskOptions<typeof astrometryFields> & { refObjLoader?: ReferenceLoader } = {}) {
    super(options);
    this.refObjLoader = options.refObjLoader;
  }

  setRefObjLoader(refObjLoader: ReferenceLoader): void {
    this.refObjLoader = refObjLoader;
  }

  /**
   * `solve`, or `loadAndMatch` if `forceKnownWcs` is set. The arguments are not changed: the result holds the
   * exposure and the catalogue with the new WCS. `exposureRegion` is the sky to load, if not that around the WCS.
   */
  run(sourceCat: Table, exposure: Exposure, exposureRegion?: Region): AstrometryResult {
    return this.timer("run", () =>
      this.config.forceKnownWcs
        ? this.loadAndMatch(exposure, sourceCat, exposureRegion)
        : this.solve(exposure, sourceCat, exposureRegion),
    );
  }

  /** Matches with the exposure's own WCS, and fits nothing. */
  loadAndMatch(exposure: Exposure, sourceCat: Table, exposureRegion?: Region): AstrometryResult {
    const wcs = requireWcs(exposure);
    const candidates = this.#gather(exposure, sourceCat, exposureRegion);
    const limitArcsec = this.#maxMeanDistanceArcsec(wcs);
    const pairs = pairWithin(candidates.sources, candidates.references, wcs, KNOWN_WCS_RADIUS_FACTOR * limitArcsec);
    if (!(median(pairs.map((pair) => pair.separationArcsec)) <= limitArcsec)) {
      this.log.warn(`the WCS was kept, but few stars match the reference catalogue within ${limitArcsec.toFixed(2)}".`);
    }
    return { ...assembleResult(candidates, { wcs, pairs, used: pairs.map(() => true) }), scatterOnSky: null };
  }

  /** Recognises the field and fits a WCS, whatever `forceKnownWcs` says. Throws `BadAstrometryFit` if that fails. */
  solve(exposure: Exposure, sourceCat: Table, exposureRegion?: Region): AstrometryResult {
    const { maxOffsetArcsec, doFiducialZeroPointCull, maxIter } = this.config;
    const region =
      exposureRegion ?? requireWcs(exposure).footprint(exposure.bbox).boundingCircle().padded(maxOffsetArcsec);
    const gathered = this.#gather(exposure, sourceCat, region);
    const candidates = doFiducialZeroPointCull ? this.#cull(gathered) : gathered;

    const first = this.#fit(this.#recognize(candidates), exposure);
    const grown =
      first && growSolution(first, candidates, exposure.bbox, maxIter, (pairs) => this.#fit(pairs, exposure));
    const solution = this.#requireDetermined(grown && this.#finish(grown, candidates), candidates);

    const result = assembleResult(candidates, solution);
    const nMatches = usedPairs(solution).length;
    this.metadata.set("nMatches", nMatches).set("order", solution.order).set("scatterOnSky", result.scatterOnSky);
    this.check(result.exposure, result.sourceCat, nMatches);
    this.#remarkOnScale(requireWcs(exposure), solution.wcs);
    const medianMas = Math.round(1000 * Number(result.scatterOnSky));
    this.log.info(`fitted order ${solution.order} to ${nMatches} stars, with a median residual of ${medianMas} mas.`);
    return result;
  }

  /** Throws `BadAstrometryFit` if the mean residual that `solve` recorded in the exposure is too large. */
  check(exposure: Exposure, sourceCat: Table, nMatches: number): void {
    const meanArcsec = Number(exposure.metadata[OFFSET_MEAN_KEY]);
    const limitArcsec = this.#maxMeanDistanceArcsec(requireWcs(exposure));
    if (meanArcsec <= limitArcsec) return;
    throw new BadAstrometryFit(
      `the WCS fits poorly: its ${nMatches} stars miss by ${meanArcsec.toFixed(3)}" on average, ` +
        `and the limit is ${limitArcsec.toFixed(3)}".`,
      `If the catalogue or the seeing allows no better, raise ${settingPath(this, "maxMeanDistanceArcsec")}.`,
      { exposure, sourceCat },
    );
  }

  /** Ingest has placed the frame on the sky with the stated scale, and later tasks find its neighbours by that. */
  #remarkOnScale(stated: Wcs, fitted: Wcs): void {
    const [given, found] = [stated.pixelScaleArcsec(), fitted.pixelScaleArcsec()];
    if (Math.abs(found / given - 1) < WRONG_SCALE_FRACTION) return;
    this.log.warn(
      `the pixel scale is ${found.toPrecision(3)}", not ${given.toPrecision(3)}". ` +
        `Put pixelScale: ${found.toPrecision(3)} under values in the instrument file, and ingest again.`,
    );
  }

  #maxMeanDistanceArcsec(wcs: Wcs): number {
    const { arcsec, pixels } = DEFAULT_MAX_MEAN_DISTANCE;
    return this.config.maxMeanDistanceArcsec ?? Math.max(arcsec, pixels * wcs.pixelScaleArcsec());
  }

  #gather(exposure: Exposure, sourceCat: Table, region: Region | undefined): Candidates {
    const { sourceSelector, referenceSelector } = this.subtasks;
    const loader = requireLoader(this, this.refObjLoader);
    const sourceFluxField = `slot_${this.config.sourceFluxType}Flux_instFlux`;
    return gatherCandidates({
      exposure,
      sourceCat,
      sourceFluxField,
      loader,
      region,
      sourceSelector,
      referenceSelector,
    });
  }

  #cull(candidates: Candidates): Candidates {
    const { band = "", visitInfo } = candidates.exposure;
    const zeroPoint = this.config.fiducialZeroPoint[band] + 2.5 * Math.log10(visitInfo.exposureTimeSec ?? Number.NaN);
    if (!Number.isFinite(zeroPoint)) {
      throw new UserError(
        `culling by magnitude needs the exposure time, and a fiducial zero point for band "${band}".`,
        {
          hint: `Set ${settingPath(this, "fiducialZeroPoint")}, or turn off ${settingPath(this, "doFiducialZeroPointCull")}.`,
        },
      );
    }
    const culled = cullToSharedRange(candidates, zeroPoint, this.config.cullMagBuffer);
    const counts = `${culled.sources.length} sources and ${culled.references.length} references of like magnitudes`;
    return { ...candidates, ...culled, census: `${candidates.census}\n  ${counts}` };
  }

  #recognize(candidates: Candidates): StarPair[] {
    const { exposure, sources, references } = candidates;
    const { maxOffsetArcsec } = this.config;
    const wcs = requireWcs(exposure);
    const request = { references, wcs, bbox: exposure.bbox, maxOffsetArcsec };
    let pairs = this.subtasks.matcher.run({ ...request, sources });
    if (pairs.length === 0) {
      const more = withSaturatedSources(candidates);
      if (more.length > sources.length) pairs = this.subtasks.matcher.run({ ...request, sources: more });
    }
    if (pairs.length > 0) return pairs;
    for (const guess of guessesAtOtherScales(exposure)) {
      pairs = this.subtasks.matcher.run({ ...request, sources, wcs: guess });
      if (pairs.length > 0) return pairs;
    }
    throw unrecognizedField(candidates, maxOffsetArcsec, settingPath(this, "maxOffsetArcsec"));
  }

  #fit(pairs: readonly StarPair[], exposure: Exposure): Solution | undefined {
    const fit = this.subtasks.wcsFitter.run({ pairs, wcs: requireWcs(exposure), bbox: exposure.bbox });
    return fit && { ...fit, pairs };
  }

  /** Pairs all the stars within the final radius, and fits those whose brightness agrees. */
  #finish(grown: Solution, { exposure, sources, references }: Candidates): Solution | undefined {
    const { config } = this;
    const { wcs } = grown;
    const { meanArcsec, sigmaArcsec } = distanceStatistics(usedPairs(grown), wcs);
    const radiusArcsec = Math.max(
      meanArcsec + config.matchDistanceSigma * sigmaArcsec,
      config.minMatchDistPixels * wcs.pixelScaleArcsec(),
    );
    const onFrame = referencesOnFrame(references, wcs, exposure.bbox);
    const pairs = pairWithin(sources, onFrame, wcs, radiusArcsec).slice(0, MAX_FITTED_PAIRS);
    const isOutlier = config.doMagnitudeOutlierRejection
      ? findMagnitudeOutliers(pairs, config.magnitudeOutlierRejectionNSigma)
      : [];
    const solution = this.#fit(
      pairs.filter((_, i) => !isOutlier[i]),
      exposure,
    );
    const used = new Set(solution && usedPairs(solution));
    return solution && { ...solution, pairs, used: pairs.map((pair) => used.has(pair)) };
  }

  #requireDetermined(solution: Solution | undefined, candidates: Candidates): Solution {
    const used = solution ? usedPairs(solution) : [];
    if (!solution || used.length < this.config.minMatches) {
      throw new BadAstrometryFit(
        `the field was recognised, but fewer than ${this.config.minMatches} of its stars are good enough to fit a WCS to.`,
        `${candidates.census}\n  Use a deeper catalogue, or ease the cuts of ${settingPath(this, "sourceSelector")}.`,
        candidates,
      );
    }
    const spanned = spannedFraction(used, candidates.exposure.bbox);
    const coverage = `${used.length} stars that span ${Math.round(100 * spanned)}% of the frame`;
    if (!(solution.worstErrorArcsec <= this.#maxMeanDistanceArcsec(solution.wcs))) {
      throw new BadAstrometryFit(
        `the WCS is underdetermined: ${coverage} leave its corners uncertain by ${solution.worstErrorArcsec.toFixed(2)}".`,
        `Use a catalogue with more stars across the frame, or raise ${settingPath(this, "maxMeanDistanceArcsec")}.`,
        candidates,
      );
    }
    if (spanned < MIN_SPANNED_FRACTION) this.log.warn(`the WCS rests on ${coverage}; beyond them it is extrapolated.`);
    const medianPx = median(used.map((pair) => residualArcsec(solution.wcs, pair))) / solution.wcs.pixelScaleArcsec();
    if (used.length < UNMEASURED_DISTORTION.stars && medianPx > UNMEASURED_DISTORTION.residualPx) {
      this.log.warn(
        `${used.length} stars are too few to measure distortion, and they miss by ${medianPx.toFixed(1)} pixels: the corners may be off by several times that.`,
      );
    }
    return solution;
  }
}
