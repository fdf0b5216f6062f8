import { Random, UserError } from "@skyloom/base";
import {
  type ColorTerm,
  colorTermFluxFields,
  Exposure,
  exposureStorage,
  PhotoCalib,
  ReferenceLoader,
  referenceCatalogInput,
} from "@skyloom/survey";
import type { Schema, Table } from "@skyloom/table";
import { defineTask, type RunContext, type TaskInputs, type TaskOptions, type TaskOutputs } from "@skyloom/task";
import { flagColumn, requireLoader, requireWcs, settingPath, withFluxAliases } from "../reference-matching.ts";
import { CalibrationStars } from "./calibration-stars.ts";
import { type MagnitudeArrays, magnitudeArrays, type ReferenceMatches, type SourceKeys } from "./magnitude-arrays.ts";
import { photoCalFields } from "./photo-cal-config.ts";
import { doubtsAbout } from "./plausibility.ts";
import { tabulateStars } from "./star-table.ts";
import { doubtOfEvenness } from "./unevenness.ts";
import { fitZeroPoint, type ZeroPoint } from "./zero-point.ts";

const PhotoCalDefinition = defineTask({
  doc: "Finds an exposure's zero point from the stars that it shares with a reference catalogue.",
  dimensions: ["visit", "detector"],
  config: photoCalFields,
  inputs: {
    exposure: { datasetType: "icExp", storageClass: exposureStorage, doc: "The exposure, with its WCS." },
    sourceCat: { datasetType: "icSrc", storageClass: "Table", doc: "Its sources." },
    refCat: referenceCatalogInput("maxOffsetArcsec"),
  },
  outputs: {
    calexp: { datasetType: "calexp", storageClass: exposureStorage, doc: "The exposure, with its PhotoCalib." },
    src: { datasetType: "src", storageClass: "Table", doc: "The sources, with the calibration stars flagged." },
    matches: {
      datasetType: "photoCalMatches",
      storageClass: "Table",
      doc: "The calibration stars and their residuals.",
    },
  },
});

type Inputs = TaskInputs<typeof PhotoCalDefinition>;
type Outputs = TaskOutputs<typeof PhotoCalDefinition>;

/** A band, or whatever has one, such as an exposure. */
type FilterLabel = string | Pick<Exposure, "band" | "physicalFilter">;

export interface PhotoCalResult extends Omit<ZeroPoint, "used"> {
  readonly photoCalib: PhotoCalib;
  /** Row for row with `matches`. */
  readonly arrays: MagnitudeArrays;
  /** The calibration stars, each used, reserved or rejected. */
  readonly matches: Table;
  /** With `calib_photometry_used` and `calib_photometry_reserved`. */
  readonly sourceCat: Table;
}

const MIN_MATCH_RADIUS_ARCSEC = 1;

export class PhotoCalTask extends PhotoCalDefinition {
  refObjLoader: ReferenceLoader | undefined;

  constructor(options: TaskOptions<typeof photoCalFields> & { refObjLoader?: ReferenceLoader } = {}) {
    super(options);
    this.refObjLoader = options.refObjLoader;
  }

  setRefObjLoader(refObjLoader: ReferenceLoader): void {
    this.refObjLoader = refObjLoader;
  }

  /** Calibrates an exposure, of which only the WCS, box, band and times are read. `expId` seeds the reserved stars. */
  override run(exposure: Exposure, sourceCat: Table, expId?: number | string): PhotoCalResult;
  /** The form that a pipeline calls. */
  override run(inputs: Inputs, context: RunContext<typeof photoCalFields>): Outputs;
  override run(
    first: Exposure | Inputs,
    second: Table | RunContext<typeof photoCalFields>,
    expId: number | string = 0,
  ): PhotoCalResult | Outputs {
    if (first instanceof Exposure) return this.#calibrate(first, second as Table, expId);
    const { visit, detector } = (second as RunContext<typeof photoCalFields>).dataId;
    this.setRefObjLoader(new ReferenceLoader(first.refCat, this.config.refObjLoader));
    const { photoCalib, sourceCat, matches } = this.#calibrate(first.exposure, first.sourceCat, `${visit}/${detector}`);
    return { calexp: first.exposure.with({ photoCalib }), src: sourceCat, matches };
  }

  getSourceKeys(schema: Schema): SourceKeys {
    const { fluxField } = this.config;
    return { instFlux: schema.find(fluxField).name, instFluxErr: schema.find(`${fluxField}Err`).name };
  }

  /** The inputs of the fit, before any clipping. */
  extractMagArrays(
    matches: ReferenceMatches,
    filterLabel: FilterLabel,
    sourceKeys: SourceKeys = this.getSourceKeys(matches.sources.schema),
  ): MagnitudeArrays {
    if (matches.sources.numRows === 0) throw new UserError("No reference stars are available to take magnitudes from.");
    return magnitudeArrays(matches, sourceKeys, this.#colorTerm(filterLabel), this.config.magErrFloor);
  }

  /** The clipped mean of `ref - src`. Clipping starts about `zp0` if that is given, and otherwise about the mode. */
  getZeroPoint(
    src: ArrayLike<number>,
    ref: ArrayLike<number>,
    srcErr: ArrayLike<number> = [],
    zp0?: number,
  ): ZeroPoint {
    const differences = Float64Array.from(ref, (magnitude, i) => magnitude - src[i]);
    const fit = fitZeroPoint(differences, srcErr, this.config, zp0);
    if (fit.ngood > 0) return fit;
    throw new UserError(`no zero point agrees with any of the ${differences.length} stars.`, {
      hint: `Check the reference catalogue's magnitudes, or raise ${settingPath(this, "nSigma")}.`,
    });
  }

  #calibrate(exposure: Exposure, sourceCat: Table, expId: number | string): PhotoCalResult {
    const stars = this.#selectStars(exposure, sourceCat);
    const arrays = this.extractMagArrays(stars, exposure);
    const reserved = this.#reserve(stars.sourceRows.length, expId);
    const fittedMags = arrays.srcMag.map((mag, i) => (reserved[i] ? Number.NaN : mag));
    const fit = this.getZeroPoint(fittedMags, arrays.refMag, arrays.magErr);
    const { used, ...figures } = fit;
    this.#report({ ...fit, used: used.filter((_, i) => !reserved[i]) }, exposure);
    const matches = tabulateStars(stars, arrays, fit, used, reserved);
    const unevenness = doubtOfEvenness(matches);
    if (unevenness) this.log.warn(unevenness);
    const rowsWhere = (marks: Uint8Array): Int32Array => stars.sourceRows.filter((_, i) => marks[i]);
    const flag = (marks: Uint8Array, doc: string) => flagColumn(sourceCat.numRows, rowsWhere(marks), doc);
    return {
      ...figures,
      photoCalib: PhotoCalib.fromZeroPoint(fit.zp, fit.zpErr),
      arrays,
      matches,
      sourceCat: sourceCat.withColumns({
        calib_photometry_used: flag(used, "The source was used for the zero point."),
        calib_photometry_reserved: flag(reserved, "The source was held out of the zero point, to test it."),
      }),
    };
  }

  /** The configured colour term, or one that takes the catalogue's band as it is. */
  #colorTerm(filterLabel: FilterLabel): ColorTerm {
    const { band, physicalFilter }: Exclude<FilterLabel, string> =
      typeof filterLabel === "string" ? { band: filterLabel } : filterLabel;
    const { applyColorTerms, colorterms } = this.config;
    const key = [physicalFilter, band].find((name) => applyColorTerms && name && Object.hasOwn(colorterms, name));
    if (key) return colorterms[key];
    const loader = requireLoader(this, this.refObjLoader);
    if (band === undefined && loader.bands.length > 1) {
      throw new UserError(`the exposure has no band, and the reference catalogue has ${loader.bands.join(", ")}.`);
    }
    return { primary: loader.fluxField(band).replace(/_flux$/, ""), secondary: null, c0: 0, c1: 0, c2: 0 };
  }

  #selectStars(exposure: Exposure, sourceCat: Table): CalibrationStars {
    const { config, subtasks } = this;
    const wcs = requireWcs(exposure);
    const query = { epochMjdTai: exposure.visitInfo.mjdTai };
    const { refCat } = requireLoader(this, this.refObjLoader).loadPixelBox(exposure.bbox, wcs, query);
    const [fluxField] = colorTermFluxFields(this.#colorTerm(exposure));
    const references = withFluxAliases({ refCat, fluxField });
    const radiusArcsec = config.matchRadius ?? Math.max(MIN_MATCH_RADIUS_ARCSEC, wcs.pixelScaleArcsec());

    let stars = CalibrationStars.match(sourceCat, references, wcs, radiusArcsec, settingPath(this, "matchRadius"));
    stars = stars.select(subtasks.referenceSelector.run(stars.references), settingPath(this, "referenceSelector"));
    const selectorPath = settingPath(this, `sourceSelector.${config.sourceSelector.name}`);
    stars = stars.select(subtasks.sourceSelector.run(stars.sources, stars.references), selectorPath);
    const { srcMag, refMag, refFluxFieldList } = this.extractMagArrays(stars, exposure);
    return stars.withMagnitudes(srcMag, refMag, [config.fluxField, ...refFluxFieldList]);
  }

  #reserve(count: number, expId: number | string): Uint8Array {
    const { fraction, seed } = this.config.reserve;
    const reserved = new Uint8Array(count);
    const order = new Random(`${seed}/${expId}`).shuffled(reserved.keys());
    for (const row of order.slice(0, Math.floor(fraction * count))) reserved[row] = 1;
    return reserved;
  }

  #report(fit: ZeroPoint, { band = "", visitInfo }: Exposure): void {
    const { zp, zpErr, sigma, ngood } = fit;
    this.metadata.set("zeroPoint", zp).set("zeroPointErr", zpErr).set("sigma", sigma).set("ngood", ngood);
    this.log.info(
      `zero point ${zp.toFixed(4)} +- ${zpErr.toFixed(4)} from ${ngood} stars that scatter by ${sigma.toFixed(3)} mag.`,
    );
    const doubts = doubtsAbout(fit, visitInfo.exposureTimeSec, this.config.fiducialZeroPoint[band]);
    for (const doubt of doubts) this.log.warn(doubt);
  }
}
