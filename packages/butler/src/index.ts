export { Butler, type ButlerOptions, type DatasetValue, type FindOptions, type GetOptions } from "./butler.ts";
export type { CalibrationRequest } from "./collections/calibrations.ts";
export {
  type Collection,
  type CollectionKind,
  checkCollectionName,
  INPUTS_CHAIN,
  MAIN_CHAIN,
} from "./collections/collection.ts";
export type { Batch } from "./datasets/commit.ts";
export type {
  Certification,
  DatasetRef,
  DatasetType,
  DatasetTypeDefinition,
  NewDataset,
  Tombstone,
  TombstoneRef,
} from "./datasets/dataset.ts";
export { type DataId, type DimensionValue, formatDataId } from "./dimensions/data-id.ts";
export { type DimensionElement, fieldOfDimension, recordFields } from "./dimensions/element.ts";
export { type DimensionGroup, keyOf, pickValues } from "./dimensions/group.ts";
export type {
  DimensionRecord,
  ExpandedDataId,
  FieldValue,
  RecordSet,
  SkyPolygon,
  Timespan,
} from "./dimensions/record.ts";
export { Universe } from "./dimensions/universe.ts";
export type { ExchangeResult } from "./exchange/parcel.ts";
export type { IngestItem, IngestRequest, IngestResult } from "./ingest/request.ts";
export type { InputList, QuantumQuery, QuantumRecord, QuantumStatus } from "./provenance/quantum.ts";
export { describeSteps } from "./query/describe-steps.ts";
export { type DataIdInput, dataIdToWhere, idsToWhere, parseDataId } from "./query/parse/data-id-text.ts";
export { formatTime, formatTimespan, parseTime } from "./query/parse/time-literal.ts";
export type { DataIdQuery, DatasetQuery, Query, QueryStep, Search } from "./query/query.ts";
export { isPostgresAddress, parsePostgresAddress } from "./registry/postgres-address.ts";
export { Datastore, type StoredFile } from "./storage/datastore.ts";
export { checksumFile } from "./storage/files.ts";
export { jsonStorage, parseJson, stringifyJson } from "./storage/json-storage.ts";
export { type ReadOptions, readDataset } from "./storage/read-dataset.ts";
export { saveDataset } from "./storage/save-dataset.ts";
export type {
  DatasetTypes,
  FileContent,
  Reader,
  ReadParameters,
  StorageClass,
  StorageClassTypes,
} from "./storage/storage-class.ts";
export { tableStorage } from "./storage/table-storage.ts";
export { TRANSFERS, type Transfer } from "./storage/transfer.ts";
export { WriteBatch } from "./storage/write-batch.ts";
export type { RemovalPlan } from "./upkeep/remove.ts";
export type { Verification } from "./upkeep/verify.ts";
