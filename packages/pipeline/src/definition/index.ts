export { resolveConnections } from "./connections.ts";
export { connectTasks } from "./graph.ts";
export { type LoadPipelineOptions, loadPipeline } from "./load-pipeline.ts";
export { builtInPipelines } from "./locate.ts";
export type * from "./pipeline.ts";
export { makeTaskNode } from "./task-node.ts";
