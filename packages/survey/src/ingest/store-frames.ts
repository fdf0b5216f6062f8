import type { Butler, DataId, IngestItem, StorageClass, Transfer } from "@skyloom/butler";
import { rawFileStorage } from "../raw/raw-file.ts";
import { type RawNotes, UNCERTAINTIES } from "../raw/raw-frame.ts";
import type { NumberedFrame } from "./exposure-ids.ts";
import { frameRecords } from "./frame-records.ts";

export interface StoredCounts {
  /** Counts of `raw` datasets: one for each detector of each exposure. */
  readonly added: number;
  readonly unchanged: number;
  readonly replaced: number;
}

const DIMENSIONS = ["instrument", "exposure", "detector"];

function uncertaintyOf({ companions }: NumberedFrame): RawNotes["uncertainty"] {
  return UNCERTAINTIES.find((role) => companions[role]);
}

function notesOf(frame: NumberedFrame): RawNotes | undefined {
  const notes = { values: frame.logged, uncertainty: uncertaintyOf(frame) };
  return notes.values || notes.uncertainty ? JSON.parse(JSON.stringify(notes)) : undefined;
}

/** Ingests frames as `raw`. What goes with them is stored first, so that no crash leaves a frame without it. */
export async function storeFrames(
  butler: Butler,
  instrument: string,
  frames: readonly NumberedFrame[],
  transfer: Transfer,
): Promise<StoredCounts> {
  const records = await frameRecords(butler, instrument, frames);
  const forEachDetector = <Item extends object>(
    itemOf: (frame: NumberedFrame) => Item | undefined,
  ): (Item & { dataId: DataId })[] =>
    frames.flatMap((frame) => {
      const item = itemOf(frame);
      return item
        ? frame.detectors.map(({ id }) => ({ ...item, dataId: { instrument, exposure: frame.id, detector: id } }))
        : [];
    });
  const files = (pathOf: (frame: NumberedFrame) => string | undefined): { path: string; dataId: DataId }[] =>
    forEachDetector((frame) => {
      const path = pathOf(frame);
      return path === undefined ? undefined : { path };
    });
  const ingest = (
    name: string,
    storageClass: StorageClass | string,
    items: readonly IngestItem[],
  ): Promise<StoredCounts> =>
    butler.ingest({
      datasetType: { name, dimensions: DIMENSIONS, storageClass },
      items,
      records,
      transfer,
      onChange: "shadow",
    });

  const notes = forEachDetector((frame) => notesOf(frame) && { value: notesOf(frame) });
  const masks = files(({ companions }) => companions.mask);
  const uncertainties = files((frame) => frame.companions[uncertaintyOf(frame) ?? "weight"]);
  if (notes.length > 0) await ingest("rawNotes", "Json", notes);
  if (masks.length > 0) await ingest("rawMask", rawFileStorage, masks);
  if (uncertainties.length > 0) await ingest("rawUncertainty", rawFileStorage, uncertainties);
  const { added, unchanged, replaced } = await ingest(
    "raw",
    rawFileStorage,
    files(({ path }) => path),
  );
  return { added, unchanged, replaced };
}
