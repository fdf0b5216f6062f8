import { UserError } from "@skyloom/base";
import { magnitudeError } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { gather, indicesTo } from "../grouping.ts";
import { areaCorrectionAt, type FrameRow, type ObservationColumns, toUnitRange } from "./catalogs.ts";

export interface FluxSettings {
  readonly instFluxField: string;
  readonly apertureInnerInstFluxField: string;
  readonly apertureOuterInstFluxField: string;
  readonly doSubtractLocalBackground: boolean;
  readonly localBackgroundFluxField: string;
  readonly psfCandidateName: string;
}

/** The calibration stars of one frame. */
export interface SourcePhotometry extends Omit<ObservationColumns, "frame"> {
  /** The magnitude in the inner aperture less that in the outer. */
  readonly deltaAper: Float32Array;
  readonly isPsfCandidate: Int32Array;
}

/** Turns selected sources into instrumental magnitudes, leaving out those whose flux is flagged or not positive. */
export function measureSources(
  sources: Table,
  frame: FrameRow,
  exposureTime: number,
  settings: FluxSettings,
): SourcePhotometry {
  const { instFluxField, apertureInnerInstFluxField: innerField, apertureOuterInstFluxField: outerField } = settings;
  const flux = fluxOf(sources, instFluxField, settings);
  const fluxErr = sources.numbers(`${instFluxField}Err`);
  const isFlagged = optionalFlags(sources, `${instFluxField.replace(/_(instFlux|flux)$/, "")}_flag`);
  const [ra, dec] = [sources.numbers("coord_ra"), sources.numbers("coord_dec")];
  const u = sources.numbers("slot_Centroid_x").map((x) => toUnitRange(x, frame.x0, frame.width));
  const v = sources.numbers("slot_Centroid_y").map((y) => toUnitRange(y, frame.y0, frame.height));
  const [inner, outer] = [fluxOf(sources, innerField, settings), fluxOf(sources, outerField, settings)];

  const isUsable = (row: number): boolean =>
    !isFlagged[row] &&
    flux[row] > 0 &&
    fluxErr[row] > 0 &&
    Number.isFinite(flux[row] + fluxErr[row] + ra[row] + dec[row] + u[row] + v[row]);
  const rows = Int32Array.from(indicesTo(sources.numRows).filter(isUsable));
  return {
    ra: gather(Float64Array, ra, rows),
    dec: gather(Float64Array, dec, rows),
    u: gather(Float32Array, u, rows),
    v: gather(Float32Array, v, rows),
    instMag: Float32Array.from(
      rows,
      (row) => areaCorrectionAt(frame, u[row], v[row]) - 2.5 * Math.log10(flux[row] / exposureTime),
    ),
    instMagErr: Float32Array.from(rows, (row) => magnitudeError(flux[row], fluxErr[row])),
    deltaAper: Float32Array.from(rows, (row) => -2.5 * Math.log10(inner[row] / outer[row])),
    isPsfCandidate: gather(Int32Array, optionalFlags(sources, settings.psfCandidateName), rows),
  };
}

function optionalFlags(sources: Table, name: string): Uint8Array {
  return sources.has(name) ? sources.flags(name) : new Uint8Array(sources.numRows);
}

function fluxOf(sources: Table, name: string, settings: FluxSettings): Float64Array {
  const flux = sources.numbers(name);
  if (!settings.doSubtractLocalBackground) return flux;
  const column = sources.schema.find(name).name;
  const radius = /CircularApertureFlux_(\d+)_(\d+)_/.exec(column);
  if (!radius) {
    throw new UserError(
      `the local background can be subtracted only from a circular aperture, and ${column} is none.`,
      {
        hint: "Change buildStars:instFluxField, or turn off buildStars:doSubtractLocalBackground.",
      },
    );
  }
  const areaPx = Math.PI * Number(`${radius[1]}.${radius[2]}`) ** 2;
  const background = sources.numbers(settings.localBackgroundFluxField);
  return flux.map((counts, row) => counts - areaPx * background[row]);
}
