export { SubtractBackgroundTask } from "./background/background-task.ts";
export type { ApertureCorrections } from "./catalogue/aperture-correction.ts";
export { ForcedMeasurementTask } from "./catalogue/forced-task.ts";
export { MeasurementTask } from "./catalogue/measurement-task.ts";
export { SourceDeblendTask } from "./deblend/deblend-task.ts";
export type { Scene } from "./deblend/scene.ts";
export { SourceDetectionTask } from "./detection/detection-task.ts";
export { type Footprint, findFootprints, markFootprints, type Peak } from "./detection/footprint.ts";
export { smoothImage } from "./detection/matched-filter.ts";
export { catalogueFrame, characterizeFrame, frameMeasurementFields } from "./frame.ts";
export {
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type MeasurementStage,
  type PluginColumns,
} from "./plugins/plugin.ts";
export { DEFAULT_PLUGINS, measurementPlugins } from "./plugins/registry.ts";
export { MeasurePsfTask, type PsfResult } from "./psf/psf-task.ts";
export * from "./selectors/index.ts";
