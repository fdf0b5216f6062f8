export { fgcmInputsStorage } from "./ingest/fgcm-inputs.ts";
export { type IngestFgcmOptions, ingestFgcm } from "./ingest/ingest-fgcm.ts";
export { FgcmBuildStarsTask } from "./tasks/build-stars-task.ts";
export { FgcmFitCycleTask } from "./tasks/fit-cycle-task.ts";
export { FgcmLoadReferenceCatalogTask, type ReferenceRequest } from "./tasks/load-reference-catalog-task.ts";
export { FgcmMakeLutTask } from "./tasks/make-lut-task.ts";
export { FgcmOutputProductsTask } from "./tasks/output-products-task.ts";
