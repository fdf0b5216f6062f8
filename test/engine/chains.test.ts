import { openPlanner } from "@skyloom/api";
import { packagePath } from "@skyloom/base";
import { Butler } from "@skyloom/butler";
import { Coordinator, LocalExecutor } from "@skyloom/executor";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { countsOf, FRAGILE, numbersOf, pipelineFile, repoWithRaws, run } from "./support.ts";

/** Runs a pipeline as a cluster would, with quanta chained before their inputs exist. Also gives the chains' labels. */
async function runChained(root: string, pipeline: string, maxLength: number, options = {}) {
  const chains = [];
  const makeExecutor = (setup, listener) => {
    const local = new LocalExecutor(setup, listener, { jobs: 1 });
    return {
      fitsOneJob: (tasks) => tasks.length <= maxLength,
      close: () => local.close(),
      submit(submitted) {
        chains.push(...submitted.map((chain) => chain.map(({ task }) => task.label).join("")));
        local.submit(submitted);
      },
    };
  };
  const butler = await Butler.open(root);
  const planner = await openPlanner(butler, pipeline, options, "run");
  const summary = await new Coordinator(planner, { makeExecutor, workerPath: packagePath("dist", "worker.js") }).run();
  await butler.close();
  return { ...summary, chains };
}

test("chained quanta get the keys that they would have had one by one", async () => {
  const [butler, pipeline] = [await repoWithRaws(2, 2), pipelineFile(FRAGILE)];
  assert.equal((await runChained(butler.root, pipeline, 9)).chains, ["ababc", "ababc"]);
  assert.equal(await numbersOf(butler, "c_dict"), [42, 82]);
  assert.is((await run(butler, pipeline)).changed, false);
  assert.equal(countsOf(await runChained(butler.root, pipeline, 9, { force: ["a"] })), { a: 4, b: 0, c: 0 });
});

test("a chain is cut where the executor says, and goes on from a link that had no work", async () => {
  const [butler, pipeline] = [await repoWithRaws(1, 2), pipelineFile(FRAGILE)];
  assert.equal((await runChained(butler.root, pipeline, 2)).chains, ["ab", "ab", "c"]);
  await runChained(butler.root, pipeline, 9, { config: ["a:fault=noWork"] });
  assert.equal(await numbersOf(butler, "c_dict"), [20]);
  const failed = await runChained(butler.root, pipeline, 9, { config: ["a:fault=exit"] });
  assert.equal([failed.failed, failed.blocked, await numbersOf(butler, "c_dict")], [1, 2, []]);
});

test.run();
