export type { DataId, DimensionValue } from "./dimensions/data-id.ts";
export type { DimensionRecord, FieldValue, SkyPolygon, Timespan } from "./dimensions/record.ts";
export type {
  DatasetTypes,
  FileContent,
  Reader,
  ReadParameters,
  StorageClass,
  StorageClassTypes,
} from "./storage/storage-class.ts";
