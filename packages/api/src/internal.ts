export { host } from "./host.ts";
export * from "./index.ts";
export { loadPipelineFor, openPlanner, withButler } from "./pipelines.ts";
