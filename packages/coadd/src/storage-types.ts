import type { Exposure, PhotoCalib, Psf } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import type { SkyMap } from "./sky-map/sky-map.ts";

declare module "@skyloom/butler" {
  interface StorageClassTypes {
    SkyMap: SkyMap;
  }

  interface DatasetTypes {
    skyMap: SkyMap;
    deepCoadd_directWarp: Exposure;
    deepCoadd: Exposure;
    deepCoadd_inputs: Table;
    deepCoadd_calexp: Exposure;
    "deepCoadd_calexp.photoCalib": PhotoCalib;
    "deepCoadd_calexp.psf": Psf;
    deepCoadd_meas: Table;
    deepCoadd_ref: Table;
    deepCoadd_forced_src: Table;
    objectTable: Table;
    forced_src: Table;
    forcedSourceTable: Table;
  }
}
