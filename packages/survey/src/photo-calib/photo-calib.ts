import { UserError } from "@skyloom/base";
import { type ColumnSpec, Table } from "@skyloom/table";
import type { Exposure } from "../exposure/exposure.ts";
import { ChebyshevField, type ChebyshevFieldJson } from "./chebyshev-field.ts";
import { magnitudeError, magnitudeToNanojansky, nanojanskyToMagnitude } from "./magnitudes.ts";
import {
  fluxFieldPrefix,
  fluxFieldsOf,
  readCentroids,
  readInstFlux,
  recordColumns,
  type SourceColumns,
  type SourceRecord,
} from "./source-fluxes.ts";

export interface Measurement<T = number> {
  readonly value: T;
  readonly error: T;
}

interface PixelPosition {
  readonly x: number;
  readonly y: number;
}

export interface PhotoCalibJson {
  readonly calibrationMean: number;
  readonly calibrationErr: number;
  /** mag = zeroPoint - 2.5 log10(instFlux), at the mean calibration. */
  readonly zeroPoint: number;
  readonly calibration?: ChebyshevFieldJson;
}

type Subject = number | SourceRecord | Table;
type Detail = number | string | PixelPosition;
type Converted = number | Measurement | Measurement<Float64Array>;

/** Converts counts to calibrated flux: instFlux x calibration(x, y) = flux in nJy. It never changes. */
export class PhotoCalib {
  /** In nJy for each count, averaged over the frame. */
  readonly calibrationMean: number;
  readonly calibrationErr: number;
  /** Present if the calibration varies over the frame. */
  readonly calibration?: ChebyshevField;

  constructor(calibration: number | ChebyshevField, calibrationErr = 0) {
    this.calibration = typeof calibration === "number" ? undefined : calibration;
    this.calibrationMean = typeof calibration === "number" ? calibration : calibration.mean();
    this.calibrationErr = calibrationErr;
    if (!(this.calibrationMean > 0 && Number.isFinite(this.calibrationMean))) {
      throw new UserError(`a calibration must be a positive number of nJy per count, not ${this.calibrationMean}.`);
    }
    if (!(calibrationErr >= 0 && Number.isFinite(calibrationErr))) {
      throw new UserError(`a calibration's error must be zero or a positive number, not ${calibrationErr}.`);
    }
    Object.freeze(this);
  }

  /** The calibration for which mag = zeroPoint - 2.5 log10(instFlux). */
  static fromZeroPoint(zeroPoint: number, zeroPointErr = 0): PhotoCalib {
    const calibration = magnitudeToNanojansky(zeroPoint);
    return new PhotoCalib(calibration, calibration * zeroPointErr * 0.4 * Math.LN10);
  }

  /** The calibration for which a source of magnitude 0 gives this many counts. */
  static fromInstFluxAtZeroMagnitude(instFlux: number, instFluxErr = 0): PhotoCalib {
    const calibration = magnitudeToNanojansky(0) / instFlux;
    return new PhotoCalib(calibration, (calibration * instFluxErr) / instFlux);
  }

  static fromJSON({ calibration, calibrationMean, calibrationErr }: PhotoCalibJson): PhotoCalib {
    return new PhotoCalib(calibration ? ChebyshevField.fromJSON(calibration) : calibrationMean, calibrationErr);
  }

  get zeroPoint(): number {
    return nanojanskyToMagnitude(this.calibrationMean);
  }

  get zeroPointErr(): number {
    return magnitudeError(this.calibrationMean, this.calibrationErr);
  }

  getCalibrationMean(): number {
    return this.calibrationMean;
  }

  getCalibrationErr(): number {
    return this.calibrationErr;
  }

  getInstFluxAtZeroMagnitude(): number {
    return this.magnitudeToInstFlux(0);
  }

  /** nJy for each count at a position; with none, the mean. */
  getLocalCalibration(at?: PixelPosition): number {
    return at && this.calibration ? this.calibration.evaluate(at.x, at.y) : this.calibrationMean;
  }

  /** The calibration over its mean: 1 everywhere if it is constant. */
  computeScaledCalibration(): ChebyshevField {
    const constant = new ChebyshevField({ x0: 0, y0: 0, width: 1, height: 1 }, [[1]]);
    return this.calibration?.scaled(1 / this.calibrationMean) ?? constant;
  }

  /** Flux in nJy. An error includes the calibration's. `field` is a name such as `base_PsfFlux`. */
  instFluxToNanojansky(instFlux: number, at?: PixelPosition): number;
  instFluxToNanojansky(instFlux: number, instFluxErr: number, at?: PixelPosition): Measurement;
  instFluxToNanojansky(catalog: Table, field: string): Measurement<Float64Array>;
  instFluxToNanojansky(record: SourceRecord, field: string): Measurement;
  instFluxToNanojansky(subject: Subject, detail?: Detail, at?: PixelPosition): Converted {
    return this.#convert((flux) => flux, subject, detail, at);
  }

  /** AB magnitude. A flux that is not positive gives NaN, and a negative one still has a real error. */
  instFluxToMagnitude(instFlux: number, at?: PixelPosition): number;
  instFluxToMagnitude(instFlux: number, instFluxErr: number, at?: PixelPosition): Measurement;
  instFluxToMagnitude(catalog: Table, field: string): Measurement<Float64Array>;
  instFluxToMagnitude(record: SourceRecord, field: string): Measurement;
  instFluxToMagnitude(subject: Subject, detail?: Detail, at?: PixelPosition): Converted {
    return this.#convert(toMagnitude, subject, detail, at);
  }

  magnitudeToInstFlux(magnitude: number, at?: PixelPosition): number {
    return magnitudeToNanojansky(magnitude) / this.getLocalCalibration(at);
  }

  /** Adds `_flux`, `_fluxErr`, `_mag` and `_magErr` columns for the given fluxes, or for all. */
  calibrateCatalog(catalog: Table, fields: readonly string[] = fluxFieldsOf(catalog)): Table {
    const columns: Record<string, ColumnSpec> = {};
    for (const field of fields) {
      const name = fluxFieldPrefix(catalog.field(`${fluxFieldPrefix(field)}_instFlux`).name);
      const flux = this.instFluxToNanojansky(catalog, name);
      const magnitude = this.instFluxToMagnitude(catalog, name);
      columns[`${name}_flux`] = { data: flux.value, unit: "nJy", doc: `Calibrated flux of ${name}.` };
      columns[`${name}_fluxErr`] = { data: flux.error, unit: "nJy", doc: `Error of ${name}_flux.` };
      columns[`${name}_mag`] = { data: magnitude.value, unit: "mag", doc: `AB magnitude of ${name}.` };
      columns[`${name}_magErr`] = { data: magnitude.error, unit: "mag", doc: `Error of ${name}_mag.` };
    }
    return catalog.withColumns(columns);
  }

  /**
   * The exposure with its pixels in nJy. The calibration's error is the same in every pixel, so it does not average
   * down in a sum: it is added to the variance only if `includeScaleUncertainty` asks.
   */
  calibrateImage(exposure: Exposure, { includeScaleUncertainty = false } = {}): Exposure {
    const { width, height, x0, y0 } = exposure;
    const image = new Float32Array(width * height);
    const variance = new Float32Array(width * height);
    const scale = new Float64Array(width).fill(this.calibrationMean);
    const scaleErr = includeScaleUncertainty ? this.calibrationErr : 0;
    for (let row = 0; row < height; row++) {
      this.calibration?.evaluateRow(x0, y0 + row, scale);
      for (let column = 0, i = row * width; column < width; column++, i++) {
        const counts = exposure.image[i];
        image[i] = counts * scale[column];
        variance[i] = exposure.variance[i] * scale[column] * scale[column] + counts * counts * scaleErr * scaleErr;
      }
    }
    const metadata = { ...exposure.metadata, unit: "nJy" };
    return exposure.with({ image, variance, mask: exposure.mask.slice(), metadata, photoCalib: new PhotoCalib(1) });
  }

  toJSON(): PhotoCalibJson {
    const { calibrationMean, calibrationErr, zeroPoint, calibration } = this;
    return { calibrationMean, calibrationErr, zeroPoint, ...(calibration && { calibration: calibration.toJSON() }) };
  }

  #convert(
    finish: (flux: Measurement) => Measurement,
    subject: Subject,
    detail?: Detail,
    at?: PixelPosition,
  ): Converted {
    if (typeof subject === "number") {
      if (typeof detail === "number") return finish(this.#flux(subject, detail, at));
      return finish(this.#flux(subject, 0, detail as PixelPosition | undefined)).value;
    }
    if (typeof detail !== "string") throw new UserError('name the flux to calibrate, such as "base_PsfFlux".');
    if (subject instanceof Table) return this.#convertColumns(finish, subject, detail);
    const { value, error } = this.#convertColumns(finish, recordColumns(subject), detail);
    return { value: value[0], error: error[0] };
  }

  #convertColumns(
    finish: (flux: Measurement) => Measurement,
    sources: SourceColumns,
    field: string,
  ): Measurement<Float64Array> {
    const counts = readInstFlux(sources, field);
    const centroids = this.calibration && readCentroids(sources);
    const value = new Float64Array(counts.flux.length);
    const error = new Float64Array(counts.flux.length);
    for (let i = 0; i < value.length; i++) {
      const at = centroids && { x: centroids.x[i], y: centroids.y[i] };
      const result = finish(this.#flux(counts.flux[i], counts.error[i], at));
      value[i] = result.value;
      error[i] = result.error;
    }
    return { value, error };
  }

  #flux(instFlux: number, instFluxErr: number, at?: PixelPosition): Measurement {
    const calibration = this.getLocalCalibration(at);
    return {
      value: instFlux * calibration,
      error: Math.hypot(instFluxErr * calibration, instFlux * this.calibrationErr),
    };
  }
}

function toMagnitude({ value, error }: Measurement): Measurement {
  return { value: nanojanskyToMagnitude(value), error: magnitudeError(value, error) };
}
