import { deferredValue, runTask } from "@skyloom/task";
import { FgcmBuildStarsTask, FgcmFitCycleTask, FgcmMakeLutTask, FgcmOutputProductsTask } from "../../src/index.ts";

const MAX_CYCLES = 10;

/** Runs the four tasks in memory, as the pipeline would. `config` has overrides by label. */
export async function calibrate(survey, config = {}) {
  const warnings: string[] = [];
  const run = async (task, inputs, options) => {
    const result = await runTask(task, inputs, options);
    warnings.push(...result.log.filter(({ level }) => level === "warn").map(({ message }) => message));
    return result;
  };
  const ways = { ingested: deferredValue(survey), calexp: [] };
  const { lookUpTable } = (await run(FgcmMakeLutTask, ways, { config: config.makeLut })).outputs;
  const catalogs = (await run(FgcmBuildStarsTask, { ...ways, src: [], refCat: [] }, { config: config.buildStars }))
    .outputs;
  const inputs = { lookUpTable, ...catalogs, observations: deferredValue(catalogs.observations) };

  const cycles = [];
  for (let converged = false; !converged && cycles.length < MAX_CYCLES; ) {
    const earlier = { lastParameters: cycles.at(-1)?.parameters, lastStars: cycles.at(-1)?.stars };
    const options = { config: config.fitCycle, dataId: { cycle: cycles.length } };
    const { outputs, metadata } = await run(FgcmFitCycleTask, { ...inputs, ...earlier }, options);
    cycles.push(outputs);
    converged = metadata.get("fgcmFitCycle.converged") === true;
  }
  const last = cycles.at(-1);
  const { outputs } = await run(
    FgcmOutputProductsTask,
    { ...inputs, parameters: last.parameters, stars: last.stars },
    {},
  );
  return { ...outputs, catalogs, cycles, last, warnings: warnings.join("\n") };
}
