import type { DataId } from "@skyloom/butler";
import { Table } from "@skyloom/table";
import { defineTask } from "@skyloom/task";
import { FRAME, TRACT } from "../connections.ts";

function measurementsOf(sources: Table, { instrument, visit, detector, band }: DataId): Table {
  const repeated = <T>(value: T): T[] => new Array(sources.numRows).fill(value);
  return new Table({
    objectId: { data: sources.ids("id"), doc: "The object, as in objectTable." },
    instrument: { data: repeated(String(instrument)), doc: "The frame's instrument." },
    visit: { data: repeated(BigInt(visit)), doc: "The frame's visit." },
    detector: { data: repeated(Number(detector)), type: "int32", doc: "The frame's detector." },
    band: { data: repeated(String(band)), doc: "The frame's band." },
    mjdTai: {
      data: repeated(Number(sources.meta.mjdTai ?? Number.NaN)),
      unit: "d",
      doc: "The middle of the exposure.",
    },
    psfFlux: { ...sources.field("base_PsfFlux_flux"), doc: "Flux of a star at the object's position." },
    psfFluxErr: { ...sources.field("base_PsfFlux_fluxErr"), doc: "Error of psfFlux, with that of the calibration." },
    psfFlux_flag: sources.field("base_PsfFlux_flag"),
    pixelFlags_saturatedCenter: sources.field("base_PixelFlags_flag_saturatedCenter"),
    pixelFlags_interpolatedCenter: sources.field("base_PixelFlags_flag_interpolatedCenter"),
    pixelFlags_edge: sources.field("base_PixelFlags_flag_edge"),
  });
}

export const MakeForcedSourceTableTask = defineTask({
  doc: "Gathers a tract's light curves: each object's flux on each frame, in nJy, by object and then by time.",
  dimensions: TRACT,
  inputs: {
    frames: {
      doc: "The objects' fluxes on each frame.",
      datasetType: "forced_src",
      storageClass: "Table",
      dimensions: [...TRACT, ...FRAME],
      multiple: true,
      deferred: true,
      skipFailed: true,
    },
  },
  outputs: {
    lightCurves: {
      doc: "A row for each object on each frame.",
      datasetType: "forcedSourceTable",
      storageClass: "Table",
    },
  },
  async run({ frames }) {
    const tables: Table[] = [];
    for (const frame of frames) tables.push(measurementsOf(await frame.get(), frame.dataId));
    const all = Table.concat(tables);
    const [ids, times] = [all.ids("objectId"), all.numbers("mjdTai")];
    const rows = Array.from({ length: all.numRows }, (_, row) => row);
    return { lightCurves: all.take(rows.sort((a, b) => Number(ids[a] - ids[b]) || times[a] - times[b] || a - b)) };
  },
});
