import { type Column, type ColumnSpec, Table } from "@skyloom/table";
import { defineTask } from "@skyloom/task";
import { PATCH, PATCH_BAND, TRACT } from "../connections.ts";

/** The table's name for each column that it takes from the reference catalogue. */
const REFERENCE_COLUMNS = {
  objectId: "id",
  parentObjectId: "parent",
  coord_ra: "coord_ra",
  coord_dec: "coord_dec",
  x: "slot_Centroid_x",
  y: "slot_Centroid_y",
  xy_flag: "slot_Centroid_flag",
  shape_xx: "slot_Shape_xx",
  shape_yy: "slot_Shape_yy",
  shape_xy: "slot_Shape_xy",
  shape_flag: "slot_Shape_flag",
  detect_isPrimary: "detect_isPrimary",
  detect_isPatchInner: "detect_isPatchInner",
  detect_isTractInner: "detect_isTractInner",
  deblend_nChild: "deblend_nChild",
  refBand: "refBand",
  refExtendedness: "base_ClassificationExtendedness_value",
};

const FLUXES = [
  { name: "psfFlux", plugin: "base_PsfFlux", doc: "Flux of a star at the object's position" },
  { name: "cModelFlux", plugin: "modelfit_CModel", doc: "Flux of the reference band's galaxy model" },
  { name: "ap06Flux", plugin: "base_CircularApertureFlux_6_0", doc: "Flux within 6 pixels" },
  { name: "ap12Flux", plugin: "base_CircularApertureFlux_12_0", doc: "Flux within 12 pixels" },
];

const PIXEL_FLAGS = {
  saturatedCenter: "Its centre is saturated.",
  interpolatedCenter: "Its centre is interpolated.",
  clipped: "An artefact was left out near it.",
  inexact_psf: "The PSF model does not account for a change of inputs near it.",
};

/** One band's columns. Where the patch has no coadd in the band, or a plugin was not run, they are NaN and flagged. */
function bandColumns(band: string, forced: Table | undefined, numRows: number): Record<string, ColumnSpec> {
  const numbers = (name: string, absent: number): Float64Array =>
    forced?.has(name) ? forced.numbers(name) : new Float64Array(numRows).fill(absent);
  const flag = (name: string, absent: number, doc: string): ColumnSpec => ({
    data: numbers(name, absent),
    type: "flag",
    doc,
  });
  const columns: Record<string, ColumnSpec> = {};
  for (const { name, plugin, doc } of FLUXES) {
    const column = `${band}_${name}`;
    columns[column] = { data: numbers(`${plugin}_instFlux`, Number.NaN), unit: "nJy", doc: `${doc}, in ${band}.` };
    columns[`${column}Err`] = {
      data: numbers(`${plugin}_instFluxErr`, Number.NaN),
      unit: "nJy",
      doc: `Error of ${column}, without that of the calibration.`,
    };
    columns[`${column}_flag`] = flag(`${plugin}_flag`, 1, `${column} could not be measured, or is not to be trusted.`);
  }
  for (const [name, doc] of Object.entries(PIXEL_FLAGS)) {
    columns[`${band}_pixelFlags_${name}`] = flag(`base_PixelFlags_flag_${name}`, 0, doc);
  }
  const inputCounts = numbers("base_InputCount_value", 0);
  columns[`${band}_inputCount`] = { data: inputCounts, type: "int32", doc: `The frames in ${band} at its position.` };
  return columns;
}

function referenceColumns(reference: Table): Column[] {
  const present = Object.entries(REFERENCE_COLUMNS).filter(([, source]) => reference.has(source));
  return present.map(([name, source]) => ({ ...reference.field(source), name }));
}

export const MakeObjectTableTask = defineTask({
  doc: "Gathers a tract's objects, with their forced fluxes in every band, in nJy.",
  dimensions: TRACT,
  inputs: {
    references: {
      doc: "Each patch's objects.",
      datasetType: "deepCoadd_ref",
      storageClass: "Table",
      dimensions: PATCH,
      multiple: true,
      deferred: true,
    },
    forced: {
      doc: "Their fluxes on each coadd, whose pixels are in nJy.",
      datasetType: "deepCoadd_forced_src",
      storageClass: "Table",
      dimensions: PATCH_BAND,
      multiple: true,
      deferred: true,
    },
  },
  outputs: {
    objects: { doc: "A row for each object of each patch.", datasetType: "objectTable", storageClass: "Table" },
  },
  async run({ references, forced }, { dataId, metadata }) {
    const bands = [...new Set(forced.map((catalog) => String(catalog.dataId.band)))].sort();
    const patches: Table[] = [];
    for (const handle of references) {
      const reference = await handle.get();
      const { numRows } = reference;
      const { patch } = handle.dataId;
      let objects = new Table(referenceColumns(reference)).withColumns({
        tract: { data: new Int32Array(numRows).fill(Number(dataId.tract)), doc: "The tract." },
        patch: { data: new Int32Array(numRows).fill(Number(patch)), doc: "The patch that it was measured in." },
      });
      for (const band of bands) {
        const catalog = forced.find(({ dataId }) => dataId.patch === patch && dataId.band === band);
        objects = objects.withColumns(bandColumns(band, await catalog?.get(), numRows));
      }
      patches.push(objects);
    }
    const objects = Table.concat(patches);
    metadata.set("primaryObjects", objects.filter(objects.flags("detect_isPrimary")).numRows);
    return { objects };
  },
});
