// All that needs SQL. The Butler loads this module only when a repo is opened, so workers never do.

export { findCalibrations, queryCertifications } from "./collections/calibrations.ts";
export { certify, decertify } from "./collections/certify.ts";
export { createRun, includeInChain, registerCollection, removeCollection, setChain } from "./collections/chains.ts";
export { tagDatasets, untagDatasets } from "./collections/members.ts";
export { commitBatch } from "./datasets/commit.ts";
export { findDataset, requireDataset } from "./datasets/find.ts";
export { putDataset } from "./datasets/put.ts";
export { datasetsMadeBy } from "./datasets/rows.ts";
export { explainSearch, searchDatasets, searchTombstones } from "./datasets/search.ts";
export { selectTypes } from "./datasets/select.ts";
export { registerDatasetType, splitComponent, toDatasetType } from "./datasets/types.ts";
export { getRunProvenance, queryQuanta, setRunProvenance } from "./provenance/store.ts";
export { expandDataIds, planDataIds, queryRecords, selectDataIds } from "./query/data-ids.ts";
export { explainDataIds } from "./query/explain.ts";
export { insertRecords } from "./registry/insert-records.ts";
export { openRepo } from "./repo/open.ts";
