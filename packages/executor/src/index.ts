export { Coordinator, type CoordinatorOptions } from "./coordinator/coordinator.ts";
export type { RunEvent, RunProgress } from "./coordinator/progress.ts";
export type { QuantumFailure, RunSummary } from "./coordinator/summary.ts";
export type * from "./executor.ts";
export { LocalExecutor } from "./local/local-executor.ts";
export type { PoolOptions } from "./local/worker-pool.ts";
export { serveWorker } from "./worker/serve-worker.ts";
