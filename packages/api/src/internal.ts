export { host } from "./host.ts";
export * from "./index.ts";
export { loadPipelineFor, openPlanner } from "./pipelines.ts";
/** Loaded only when it is needed, as it brings in the science packages. */
export const loadReportWriter = (): Promise<typeof import("./write-report.ts")> => import("./write-report.ts");
export type { DemoResult } from "./demo/run-demo.ts";
export const loadDemo = (): Promise<typeof import("./demo/run-demo.ts")> => import("./demo/run-demo.ts");
