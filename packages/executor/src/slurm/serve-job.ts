import type { QuantumResult } from "@skyloom/pipeline";
import type { Chain } from "../executor.ts";
import { LocalExecutor } from "../local/local-executor.ts";
import { JobFolder } from "./job-folder.ts";
import { ResultsFile } from "./results-file.ts";

/**
 * Slurm ends a job by signalling its processes one by one. If a worker goes first, its quantum seems to have crashed,
 * so a failure is reported only once this process has outlived it.
 */
const FAILURE_DELAY_MS = 1000;

/** What is left of a chain for a job that has been requeued, and so starts again from the top. */
function resume(chain: Chain, reported: ReadonlyMap<number, QuantumResult | undefined>): Chain {
  if (chain.every(({ key }) => key !== undefined)) return chain.filter(({ id }) => !reported.has(id));
  return chain.map((unit) => ({ ...unit, prior: reported.get(unit.id) ?? unit.prior }));
}

/** The main function of a Slurm job. It runs its own chains, one quantum at a time, and never opens the registry. */
export async function serveJob(folderPath: string, index: number): Promise<void> {
  const folder = new JobFolder(folderPath);
  const { setup, chains } = folder.readJob(index);
  const file = new ResultsFile(folder.resultsPath(index));
  const reported = new Map(file.readNew().map(({ id, result }) => [id, result]));
  const units = chains.flat();
  if (reported.size === units.length) return;

  let executor: LocalExecutor | undefined;
  await new Promise<void>((resolve, broke) => {
    const report = (id: number, result?: QuantumResult): void => {
      if (!reported.has(id)) file.append({ id, result });
      if (reported.set(id, result).size === units.length) resolve();
    };
    const finished = (id: number, result: QuantumResult): unknown =>
      result.status === "failed" ? setTimeout(report, FAILURE_DELAY_MS, id, result) : report(id, result);
    executor = new LocalExecutor(setup, { finished, skipped: report, broke }, { jobs: 1 });
    executor.submit(chains.map((chain) => resume(chain, reported)));
  }).finally(() => executor?.close());
}
