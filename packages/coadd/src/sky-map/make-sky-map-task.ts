import { canonicalText, UserError } from "@skyloom/base";
import { exposureStorage } from "@skyloom/survey";
import { defineTask, field } from "@skyloom/task";
import { FRAME, skyMapInput, skyMapStorage } from "../connections.ts";
import { type Coverage, coverageOf, touchedPatches } from "./coverage.ts";
import { fitSkyMap, type Placement, type SkyMapChoices } from "./fit-sky-map.ts";
import { MAX_PATCHES_PER_SIDE, type SkyMap } from "./sky-map.ts";

const MAX_PATCH_SIDE = 10_000;

function centerOf(ra: number | null, dec: number | null): SkyMapChoices["center"] {
  if (ra !== null && dec !== null) return { ra, dec };
  if (ra === null && dec === null) return undefined;
  throw new UserError("the sky map's centre has only one coordinate.", { hint: "Set both centerRa and centerDec." });
}

function obeys({ geometry }: SkyMap, choices: SkyMapChoices): boolean {
  return Object.entries(choices).every(
    ([name, chosen]) =>
      chosen === undefined || canonicalText(chosen) === canonicalText(geometry[name as keyof SkyMapChoices]),
  );
}

export const MakeSkyMapTask = defineTask({
  doc: "Fits a sky map to the first data, keeps it from then on, and declares the tracts and patches that have data.",
  dimensions: [],
  config: {
    pixelScaleArcsec: field.number({
      default: null,
      above: 0,
      max: 600,
      unit: "arcsec",
      doc: "The coadds' pixel scale. By default, the median of the frames'.",
    }),
    patchSize: field.integer({
      default: null,
      min: 32,
      max: MAX_PATCH_SIDE,
      unit: "pixel",
      doc: "The side of a patch's inner region. By default it fits the data, from 300 to 2500.",
    }),
    patchBorder: field.integer({
      default: 100,
      min: 0,
      max: 1000,
      unit: "pixel",
      doc: "How far a patch's images reach beyond its inner region. Keep it above the size of the objects that matter.",
    }),
    patchesPerSide: field.integer({
      default: null,
      min: 1,
      max: MAX_PATCHES_PER_SIDE,
      doc: "Patches along each side of a tract. By default, as many as the data need, and at least 3.",
    }),
    centerRa: field.number({
      default: null,
      min: 0,
      max: 360,
      unit: "deg",
      doc: "The RA of the centre of tract 0. By default, that of the data.",
    }),
    centerDec: field.number({
      default: null,
      min: -90,
      max: 90,
      unit: "deg",
      doc: "The Dec of the centre of tract 0. By default, that of the data.",
    }),
  },
  inputs: {
    frames: {
      doc: "The calibrated frames. Their pixels are not read.",
      datasetType: "calexp",
      storageClass: exposureStorage,
      dimensions: FRAME,
      multiple: true,
      deferred: true,
      skipFailed: true,
    },
    previous: { ...skyMapInput, doc: "The sky map that is already there, if any.", previous: true },
  },
  outputs: {
    skyMap: { doc: "The tracts and patches of the whole sky.", datasetType: "skyMap", storageClass: skyMapStorage },
    coverage: {
      doc: "The tracts and patches that have data.",
      datasetType: "skyMapCoverage",
      storageClass: "Json",
      records: (coverage: Coverage) => coverage,
    },
  },
  async run({ frames, previous }, { config, log, metadata }) {
    const placements: Placement[] = [];
    for (const frame of frames) {
      placements.push({ wcs: await frame.get({ component: "wcs" }), bbox: await frame.get({ component: "bbox" }) });
    }
    const choices = {
      center: centerOf(config.centerRa, config.centerDec),
      pixelScaleArcsec: config.pixelScaleArcsec ?? undefined,
      patchSize: config.patchSize ?? undefined,
      patchBorder: config.patchBorder,
      patchesPerSide: config.patchesPerSide ?? undefined,
    };
    const skyMap = previous && obeys(previous, choices) ? previous : fitSkyMap(placements, choices);
    if (previous && skyMap !== previous) {
      log.warn(`the settings differ from those of the sky map ${previous.name}, so ${skyMap.name} replaces it.`);
    }
    const coverage = coverageOf(skyMap, touchedPatches(skyMap, placements));
    const { patchSize, pixelScaleArcsec } = skyMap.geometry;
    metadata.set("tracts", coverage.tract.length).set("patches", coverage.patch.length);
    log.info(`${coverage.patch.length} patches have data, each of ${patchSize} pixels of ${pixelScaleArcsec} arcsec.`);
    return { skyMap, coverage };
  },
});
