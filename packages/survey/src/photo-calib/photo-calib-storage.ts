import { readTextFile } from "@skyloom/base";
import type { StorageClass } from "@skyloom/butler";
import { PhotoCalib } from "./photo-calib.ts";

export const photoCalibStorage: StorageClass<PhotoCalib> = {
  name: "PhotoCalib",
  extension: ".json",
  write: (photoCalib) => `${JSON.stringify(photoCalib)}\n`,
  read: (path) => PhotoCalib.fromJSON(JSON.parse(readTextFile(path))),
  toJson: (photoCalib) => photoCalib.toJSON(),
};
