import type { Logger } from "@skyloom/base";
import type { ChebyshevField } from "@skyloom/survey";
import { type ColumnInputs, Table } from "@skyloom/table";
import type { Scene } from "../deblend/scene.ts";
import type { MeasurementPlugin, ReferenceSource } from "../plugins/plugin.ts";
import {
  type ApertureCorrections,
  applyApertureCorrection,
  fitApertureCorrection,
  pointLikeRows,
} from "./aperture-correction.ts";
import { measureDerived, measurePixels, type PluginRun } from "./run-plugins.ts";
import { Sheet } from "./sheet.ts";
import { aliasesOf, calibrationAperture, type SlotChoices } from "./slots.ts";

interface SceneMeasurement {
  readonly plugins: readonly MeasurementPlugin[];
  readonly slots: SlotChoices;
  readonly usualSlots: SlotChoices;
  /** The corrections to apply. Those of other plugins are fitted. */
  readonly apCorr: ApertureCorrections;
  readonly apCorrOrder: number;
  /** The stars to fit them to. If there are none, they are chosen by their size. */
  readonly starRows: readonly number[];
  readonly referenceOf?: (row: number) => ReferenceSource;
  readonly log: Logger;
}

export interface MeasurementResult {
  readonly sources: Table;
  /** The aperture corrections that were fitted, by plugin. */
  readonly apCorr: Record<string, ChebyshevField>;
}

/** Measures every source, corrects the fluxes for their apertures, and then derives what depends on them. */
export function measureScene(scene: Scene, options: SceneMeasurement): MeasurementResult {
  const { plugins, referenceOf } = options;
  const sheet = new Sheet(plugins, scene.sources.length);
  const names = Object.keys(sheet.columns);
  const calibFlux = options.slots.calibFlux ?? calibrationAperture(names, scene.psf.fwhmPx, options.log);
  const aliases = aliasesOf(names, { ...options.slots, calibFlux }, options.usualSlots);
  const run = { scene, plugins, sheet, aliases, referenceOf };
  measurePixels(run);
  const apCorr = correctFluxes(run, options);
  measureDerived(run);
  return { sources: new Table({ ...identityColumns(run), ...sheet.columns }, { aliases }), apCorr };
}

function correctFluxes(run: PluginRun, options: SceneMeasurement): Record<string, ChebyshevField> {
  const { slot_CalibFlux: calibFlux, slot_PsfFlux: psfFlux } = run.aliases;
  const names = run.plugins.filter((plugin) => plugin.isApertureCorrected).map((plugin) => plugin.getName());
  const starRows = options.starRows.length > 0 || names.length === 0 ? options.starRows : pointLikeRows(run);
  const fitted: Record<string, ChebyshevField> = {};
  // A star's galaxy model is the PSF itself, so the two share a correction.
  const sourceOf = (name: string): string =>
    name === "modelfit_CModel" && !options.apCorr[name] && names.includes(psfFlux) ? psfFlux : name;
  for (const name of new Set(names.map(sourceOf))) {
    if (calibFlux && !options.apCorr[name])
      fitted[name] = fitApertureCorrection(run, name, starRows, options.apCorrOrder);
  }
  for (const name of names) {
    const correction = options.apCorr[sourceOf(name)] ?? fitted[sourceOf(name)];
    applyApertureCorrection(run, name, correction ?? { evaluate: () => 1 });
    if (fitted[sourceOf(name)]) fitted[name] = fitted[sourceOf(name)];
  }
  return fitted;
}

function identityColumns({ scene: { sources, exposure }, sheet, aliases }: PluginRun): ColumnInputs {
  const measured = (axis: "x" | "y"): ArrayLike<number> =>
    sheet.columns[`${aliases.slot_Centroid}_${axis}`]?.data ?? sources.map(({ position }) => position[axis]);
  const unknown = (): Float64Array => new Float64Array(sources.length).fill(Number.NaN);
  const { ra, dec } = exposure.wcs?.pixelsToSky(measured("x"), measured("y")) ?? { ra: unknown(), dec: unknown() };
  return {
    id: { data: BigInt64Array.from(sources, ({ id }) => id), doc: "Unique id of the source." },
    coord_ra: { data: ra, unit: "deg", doc: "Right ascension of the centroid." },
    coord_dec: { data: dec, unit: "deg", doc: "Declination of the centroid." },
    parent: {
      data: BigInt64Array.from(sources, ({ parent }) => parent),
      doc: "Id of the blend that this is a child of, or 0.",
    },
    deblend_nChild: {
      data: Int32Array.from(sources, ({ childCount }) => childCount),
      doc: "Number of children; 0 for a single source.",
    },
  };
}
