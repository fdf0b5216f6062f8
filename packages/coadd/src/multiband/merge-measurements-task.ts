import type { ColumnSpec, Table } from "@skyloom/table";
import { defineTask, field } from "@skyloom/task";
import { PATCH, PATCH_BAND } from "../connections.ts";
import { concatShared } from "../tables/concat-shared.ts";

interface Candidate {
  readonly band: string;
  readonly sources: Table;
}

/** What a band knows of each row's position. A band that did not detect it, or failed to measure it, is less sound. */
function ratingsOf({ band, sources }: Candidate): { soundness: number; signalToNoise: number }[] {
  const peak = `merge_peak_${band}`;
  const wasDetected = sources.has(peak) ? sources.flags(peak) : new Uint8Array(sources.numRows);
  const faults = ["slot_Centroid_flag", "slot_PsfFlux_flag", "base_PixelFlags_flag_saturatedCenter"].map((name) =>
    sources.flags(name),
  );
  const errors = sources.numbers("slot_PsfFlux_instFluxErr");
  return Array.from(sources.numbers("slot_PsfFlux_instFlux"), (flux, row) => ({
    soundness: wasDetected[row] ? 1 + faults.filter((flags) => !flags[row]).length : 0,
    signalToNoise: flux / errors[row] || 0,
  }));
}

/** For each row, of its soundest bands, the first that is significant enough, or else the most significant. */
function chooseBands(candidates: readonly Candidate[], minSignalToNoise: number): number[] {
  const ratings = candidates.map(ratingsOf);
  return ratings[0].map((_, row) => {
    const options = ratings.map((ofBand, index) => ({ ...ofBand[row], index }));
    const merit = ({ signalToNoise }: { signalToNoise: number }): number => Math.min(signalToNoise, minSignalToNoise);
    return options.sort((a, b) => b.soundness - a.soundness || merit(b) - merit(a))[0].index;
  });
}

/** Bands that are not listed follow those that are, by name. */
function byPriority(candidates: readonly Candidate[], priorityList: readonly string[]): Candidate[] {
  const rankOf = ({ band }: Candidate): number =>
    priorityList.includes(band) ? priorityList.indexOf(band) : priorityList.length;
  return candidates.toSorted((a, b) => rankOf(a) - rankOf(b) || (a.band < b.band ? -1 : 1));
}

function referenceTable(candidates: readonly Candidate[], choices: readonly number[]): Table {
  const stacked = concatShared(candidates.map(({ sources }) => sources));
  const columns: Record<string, ColumnSpec> = {
    refBand: {
      data: choices.map((choice) => candidates[choice].band),
      type: "string",
      doc: "The band that this row was measured in.",
    },
  };
  candidates.forEach(({ band }, index) => {
    const data = choices.map((choice) => choice === index);
    columns[`merge_measurement_${band}`] = { data, type: "flag", doc: `The reference band is ${band}.` };
  });
  return stacked.take(choices.map((choice, row) => choice * choices.length + row)).withColumns(columns);
}

export const MergeMeasurementsTask = defineTask({
  doc: "Chooses each object's reference band, whose position and shape forced photometry then uses in every band.",
  dimensions: PATCH,
  config: {
    priorityList: field.list({
      of: "string",
      default: ["i", "r", "z", "y", "g", "u", "I", "R", "V", "B", "U"],
      doc: "The bands in order of preference. Others follow, by name.",
    }),
    minSN: field.number({
      default: 10,
      min: 0,
      doc: "A band whose PSF flux is less significant than this gives way to one whose flux is more so.",
    }),
  },
  inputs: {
    catalogs: {
      doc: "Each band's measurements.",
      datasetType: "deepCoadd_meas",
      storageClass: "Table",
      dimensions: PATCH_BAND,
      multiple: true,
      deferred: true,
    },
  },
  outputs: {
    reference: {
      doc: "Each object as its reference band shows it.",
      datasetType: "deepCoadd_ref",
      storageClass: "Table",
    },
  },
  async run({ catalogs }, { config }) {
    const read = catalogs.map(async (catalog) => ({ band: String(catalog.dataId.band), sources: await catalog.get() }));
    const candidates = byPriority(await Promise.all(read), config.priorityList);
    return { reference: referenceTable(candidates, chooseBands(candidates, config.minSN)) };
  },
});
