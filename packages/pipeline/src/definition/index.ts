export { resolveConnections } from "./connections.ts";
export {
  type ConnectionDescription,
  describeFields,
  describeTask,
  type FieldDescription,
  type TaskDescription,
} from "./describe-task.ts";
export { DRAWING_FORMATS, type DrawingFormat, drawPipeline } from "./draw.ts";
export { formatConfig } from "./format-config.ts";
export { connectTasks } from "./graph.ts";
export { pipelineSchema } from "./json-schema.ts";
export { type LoadPipelineOptions, loadPipeline } from "./load-pipeline.ts";
export { builtInPipelines } from "./locate.ts";
export type * from "./pipeline.ts";
export { makeTaskNode } from "./task-node.ts";
