import type { Wcs } from "@skyloom/sky";
import type { Table } from "@skyloom/table";
import type { Box } from "./exposure/box.ts";
import type { Exposure } from "./exposure/exposure.ts";
import type { ExposureSummary } from "./exposure/exposure-json.ts";
import type { VisitInfo } from "./exposure/visit-info.ts";
import type { PhotoCalib } from "./photo-calib/photo-calib.ts";
import type { Psf } from "./psf/psf.ts";
import type { RawFile } from "./raw/raw-file.ts";

declare module "@skyloom/butler" {
  interface StorageClassTypes {
    Exposure: Exposure;
    PhotoCalib: PhotoCalib;
    RawFile: RawFile;
    ReferenceCatalog: Table;
  }

  interface DatasetTypes {
    raw: RawFile;
    bias: Exposure;
    dark: Exposure;
    flat: Exposure;
    icExp: Exposure;
    icSrc: Table;
    src: Table;
    calexp: Exposure;
    "calexp.wcs": Wcs;
    "calexp.psf": Psf;
    "calexp.photoCalib": PhotoCalib;
    calexp_photoCalib: PhotoCalib;
    "calexp.visitInfo": VisitInfo;
    "calexp.bbox": Box;
    "calexp.summary": ExposureSummary;
  }
}
