import { readTextFile } from "@skyloom/base";
import type { DataId, StorageClass } from "@skyloom/butler";
import { type Patch, SkyMap } from "./sky-map/sky-map.ts";

export const TRACT = ["skymap", "tract"] as const;
export const PATCH = ["skymap", "tract", "patch"] as const;
export const PATCH_BAND = ["skymap", "tract", "patch", "band"] as const;
export const FRAME = ["instrument", "visit", "detector"] as const;

export const skyMapStorage: StorageClass<SkyMap> = {
  name: "SkyMap",
  extension: ".json",
  write: (skyMap) => `${JSON.stringify(skyMap, undefined, 2)}\n`,
  read: (path) => new SkyMap(JSON.parse(readTextFile(path))),
  toJson: (skyMap) => skyMap.toJSON(),
};

export const skyMapInput = {
  doc: "The tracts and patches.",
  datasetType: "skyMap",
  storageClass: skyMapStorage,
  dimensions: [],
} as const;

export const patchOf = (skyMap: SkyMap, { tract, patch }: DataId): Patch => skyMap.patch(Number(tract), Number(patch));
