import { UserError } from "@skyloom/base";
import type { Reader, StorageClass } from "@skyloom/butler";
import { type FitsFile, withFits } from "@skyloom/fits";
import type { Wcs } from "@skyloom/sky";
import type { Background } from "../background/background.ts";
import type { PhotoCalib } from "../photo-calib/photo-calib.ts";
import type { Psf } from "../psf/psf.ts";
import type { Box } from "./box.ts";
import type { Exposure } from "./exposure.ts";
import { encodeExposure, readExposure, readInfo, readModels } from "./exposure-fits.ts";
import { type ExposureSummary, infoFromJson, infoToJson, modelsFromJson } from "./exposure-json.ts";
import type { VisitInfo } from "./visit-info.ts";

/** The parts of a stored exposure that can be read without its pixels. */
interface ExposureComponents {
  wcs: Wcs;
  psf: Psf;
  photoCalib: PhotoCalib;
  visitInfo: VisitInfo;
  bbox: Box;
  summary: ExposureSummary;
  background: Background;
  metadata: Readonly<Record<string, unknown>>;
}

export interface ExposureStorage extends StorageClass<Exposure> {
  readonly components: { readonly [Name in keyof ExposureComponents]: Reader<ExposureComponents[Name]> };
}

function component<T>(name: string, pick: (file: FitsFile) => T | undefined): Reader<T> {
  return {
    read(path) {
      const value = withFits(path, pick);
      if (value === undefined) throw new UserError(`this exposure has no ${name}.`, { where: path });
      return value;
    },
  };
}

/** A box, or its x0, y0, width and height as a list or as text. */
function toBox(given: unknown): Box {
  const list = typeof given === "string" ? given.split(",") : given;
  if (!Array.isArray(list)) return Object(list);
  const [x0, y0, width, height] = list.length === 4 ? list.map(Number) : [];
  return { x0, y0, width, height };
}

export const exposureStorage: ExposureStorage = {
  name: "Exposure",
  extension: ".fits",
  parameters: ["bbox"],
  write: encodeExposure,
  read: (path, { bbox }) => readExposure(path, bbox === undefined ? undefined : toBox(bbox)),
  toJson: infoToJson,
  components: {
    wcs: component("wcs", (file) => infoFromJson(readInfo(file)).wcs),
    psf: component("psf", (file) => modelsFromJson({ psf: readModels(file).psf }).psf),
    photoCalib: component("photoCalib", (file) => infoFromJson(readInfo(file)).photoCalib),
    visitInfo: component("visitInfo", (file) => readInfo(file).visitInfo),
    bbox: component("bbox", (file) => readInfo(file).bbox),
    summary: component("summary", (file) => readInfo(file).summary),
    background: component(
      "background",
      (file) => modelsFromJson({ background: readModels(file).background }).background,
    ),
    metadata: component("metadata", (file) => readInfo(file).metadata),
  },
};
