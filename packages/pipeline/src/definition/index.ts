export { resolveConnections } from "./connections.ts";
export {
  type ConnectionDescription,
  describeFields,
  describeTask,
  type FieldDescription,
  type TaskDescription,
} from "./describe-task.ts";
export { type DrawingFormat, drawPipeline } from "./draw.ts";
export { formatConfig } from "./format-config.ts";
export { pipelineSchema } from "./json-schema.ts";
export { type LoadPipelineOptions, loadPipeline } from "./load-pipeline.ts";
export type * from "./pipeline.ts";
