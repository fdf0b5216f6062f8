import { type StorageClass, tableStorage } from "@skyloom/butler";
import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import { DEFAULT_PIXEL_MARGIN } from "./reference-loader.ts";
import { SHARD_DIMENSION } from "./reference-schema.ts";

/** One shard of a reference catalogue. */
export const referenceCatalogStorage: StorageClass<Table> = { ...tableStorage, name: "ReferenceCatalog" };

export interface ReferenceCatalogInput {
  readonly doc: string;
  readonly storageClass: StorageClass<Table>;
  readonly dimensions: readonly string[];
  readonly multiple: true;
  readonly prerequisite: true;
  readonly paddingArcsec: number | string;
}

/** The input of a task that reads the shards near its quantum. The padding allows for a poor pointing. */
export function referenceCatalogInput(paddingArcsec: number | string = 900): ReferenceCatalogInput {
  return {
    doc: "The reference catalogue: by default, the only one in the repo.",
    storageClass: referenceCatalogStorage,
    dimensions: [SHARD_DIMENSION],
    multiple: true,
    prerequisite: true,
    paddingArcsec,
  };
}

/** The settings of a `ReferenceLoader`, for a task to hold in a group named `refObjLoader`. */
export const referenceLoaderFields = {
  filterMap: field.dict({
    of: "string",
    default: {},
    doc: "The catalogue's band for each of the camera's, where their names differ.",
  }),
  anyFilterMapsToThis: field.string({ default: null, doc: "The catalogue's band for any that filterMap lacks." }),
  pixelMargin: field.integer({
    default: DEFAULT_PIXEL_MARGIN,
    min: 0,
    unit: "pixel",
    doc: "How far beyond the frame to load stars.",
  }),
  requireProperMotion: field.boolean({
    default: false,
    doc: "Fail if positions cannot be moved to the time of the exposure.",
  }),
};
