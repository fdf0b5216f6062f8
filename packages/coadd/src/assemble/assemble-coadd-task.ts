import type { DataId } from "@skyloom/butler";
import { exposureStorage, maskBits } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { defineTask, field } from "@skyloom/task";
import { FRAME, PATCH, PATCH_BAND, patchOf, skyMapInput } from "../connections.ts";
import { assembleCoadd, type Contribution } from "./assemble.ts";

const WARPS = {
  storageClass: exposureStorage,
  dimensions: [...PATCH, ...FRAME],
  multiple: true,
  deferred: true,
  skipFailed: true,
} as const;

function inputsTable(dataIds: readonly DataId[], contributions: readonly Contribution[]): Table {
  const rows = contributions.map(({ weight, psf, clippedPixels }, index) => {
    const { instrument, visit, detector } = dataIds[index];
    return { instrument, visit, detector, weight, psfFwhm: psf.fwhmPx, clippedPixels };
  });
  return Table.fromRows(rows, {
    instrument: { type: "string", doc: "The frame's instrument." },
    visit: { type: "int64", doc: "The frame's visit." },
    detector: { type: "int32", doc: "The frame's detector." },
    weight: { unit: "nJy-2", doc: "One over the frame's median variance in a pixel of the coadd." },
    psfFwhm: { unit: "pixel", doc: "The frame's seeing, in the coadd's pixels." },
    clippedPixels: { type: "int32", unit: "pixel", doc: "The area that was left out as artefacts." },
  });
}

export const AssembleCoaddTask = defineTask({
  doc: "Averages a patch's warps in one band, weighted by their noise, and leaves out what only one of them shows.",
  dimensions: PATCH_BAND,
  config: {
    badMaskPlanes: field.list({
      of: "string",
      default: ["BAD", "SAT", "CR"],
      doc: "Pixels with any of these are left out, wherever another warp has a good one.",
    }),
    doRejectArtefacts: field.boolean({
      default: true,
      doc: "Compare each warp with the others, and leave out trails, ghosts and cosmic rays that were missed.",
    }),
    artefactSigma: field.number({
      default: 5,
      min: 3,
      doc: "The significance of an artefact, beyond the light that a change of seeing could explain.",
    }),
  },
  inputs: {
    warps: { ...WARPS, doc: "The frames on the patch's pixels.", datasetType: "deepCoadd_directWarp" },
    coarseWarps: { ...WARPS, doc: "The same in blocks of pixels.", datasetType: "deepCoadd_coarseWarp" },
    skyMap: skyMapInput,
  },
  outputs: {
    coadd: { doc: "The coadd, in nJy.", datasetType: "deepCoadd", storageClass: exposureStorage },
    coaddInputs: { doc: "A row for each frame in the coadd.", datasetType: "deepCoadd_inputs", storageClass: "Table" },
  },
  async run({ warps, coarseWarps, skyMap }, { config, dataId, metadata }) {
    const { coadd, contributions } = await assembleCoadd(
      warps.map((warp, index) => ({ read: () => warp.get(), readCoarse: () => coarseWarps[index].get() })),
      {
        box: patchOf(skyMap, dataId).outerBox,
        badBits: maskBits(config.badMaskPlanes),
        artefactSigma: config.doRejectArtefacts ? config.artefactSigma : undefined,
      },
    );
    const coaddInputs = inputsTable(
      warps.map((warp) => warp.dataId),
      contributions,
    );
    const inputs = warps.map(({ dataId: { instrument, visit, detector } }) => ({ instrument, visit, detector }));
    metadata.set("inputs", warps.length);
    return { coadd: coadd.with({ metadata: { ...coadd.metadata, inputs } }), coaddInputs };
  },
});
