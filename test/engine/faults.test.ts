import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { explainDataset, readHistory } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { countsOf, FRAGILE, ingestRaws, numbersOf, pipelineFile, repoWithRaws, run } from "./support.ts";

const fragile = (resources = "{}") => pipelineFile(FRAGILE.replace("#Fragile", `#Fragile, resources: ${resources}`));

const FAULTS = {
  throw: /^SyntaxError: /,
  refuse: /^too faint.\n {2}Change a:fault \(set on the command line\)\./,
  exit: /exited with status 7/,
  crash: /crashed \(SIGSEGV\)/,
  spin: /timed out after 1 s/,
  stall: /promise that nothing can settle/,
  arrays: /passed its limit of 300 MB/,
  objects: /out of memory/,
  timer: /^SyntaxError: /,
};

for (const [fault, message] of Object.entries(FAULTS)) {
  test(`a task's fault fails its own quantum alone, and no older product shows through: ${fault}`, async () => {
    const butler = await repoWithRaws(4, 3);
    const pipeline = fragile(fault === "spin" ? "{ timeoutSeconds: 1 }" : "{ memoryMb: 300 }");
    await run(butler, pipeline, { where: "visit = 3" });
    // By visit 3 the quanta go out in batches, so the fault strikes in the middle of one.
    const summary = await run(butler, pipeline, { config: [`a:fault=${fault}`, "a:visit=3"] });
    assert.equal(countsOf(summary, "failed"), { a: 1, b: 0, c: 0 });
    assert.equal(countsOf(summary, "blocked"), { a: 0, b: 1, c: 1 });
    assert.equal(summary.failures[0].dataId, { instrument: "Cam", visit: 3, detector: 1 });
    assert.match(summary.failures[0].message, message);
    assert.equal(await numbersOf(butler, "a_dict", { where: "visit = 3" }), [30, 32]);
    assert.equal(await numbersOf(butler, "c_dict"), [66, 126, 246]);
    const { quanta } = await readHistory(butler, { label: "a", where: "visit = 3 AND detector = 1" });
    assert.equal(
      quanta[0].log.slice(0, 2).map((line) => line.message),
      ["read 31", "printed 1"],
    );
  });
}

test("an error from a timer that a finished quantum left fails no other", async () => {
  const butler = await repoWithRaws(1, 4);
  assert.is((await run(butler, fragile(), { config: ["a:fault=lateTimer", "a:pauseMs=20"] })).failed, 0);
});

test("a failure is tried again by the next run, and mending it brings the products back", async () => {
  const butler = await repoWithRaws(1, 2);
  const pipeline = fragile();
  await run(butler, pipeline);
  await run(butler, pipeline, { config: ["a:fault=throw"] });
  const again = await run(butler, pipeline, { config: ["a:fault=throw"] });
  assert.equal([again.executed, again.failed, again.reasons.a], [0, 1, "the last run made no product"]);
  assert.is((await run(butler, pipeline)).executed, 0);
  assert.equal(await numbersOf(butler, "c_dict"), [42]);
});

test("no work is remembered, passes down the chain, and drops out of a gather", async () => {
  const butler = await repoWithRaws(1, 3);
  const pipeline = fragile();
  await run(butler, pipeline);
  const config = ["a:fault=noWork"];
  assert.equal(countsOf(await run(butler, pipeline, { config }), "noWork"), { a: 1, b: 1, c: 0 });
  assert.equal([await numbersOf(butler, "b_dict"), await numbersOf(butler, "c_dict")], [[20, 24], [44]]);
  const again = await run(butler, pipeline, { config });
  assert.equal([again.changed, again.noWork], [false, 2]);
  assert.match((await explainDataset(butler, "a_dict", { detector: 1 })).message, /had no work .*: only clouds/);
  assert.equal(countsOf(await run(butler, pipeline, { config, where: "detector = 1" }), "noWork"), {
    a: 1,
    b: 1,
    c: 1,
  });
});

test("a quantum is retried as often as its task allows, and finds its checkpoint each time", async () => {
  const config = ["a:fault=twice"];
  assert.is((await run(await repoWithRaws(1, 2), fragile("{ retries: 1 }"), { config })).failed, 1);
  const butler = await repoWithRaws(1, 2);
  assert.is((await run(butler, fragile("{ retries: 2 }"), { config })).failed, 0);
  assert.equal(
    (await readHistory(butler, { label: "a" })).quanta.map(({ attempts }) => attempts),
    [1, 3],
  );
  const checkpoints = join(butler.root, "checkpoints");
  assert.equal(existsSync(checkpoints) ? readdirSync(checkpoints) : [], []);
});

test("fail-fast stops at the first failure, keeps finished work, and hides what it did not reach", async () => {
  const butler = await repoWithRaws(6, 2);
  const pipeline = fragile();
  await run(butler, pipeline);
  const summary = await run(butler, pipeline, { failFast: true, config: ["a:fault=throw", "a:pauseMs=150"] });
  assert.equal([summary.failed, summary.tasks.a.executed, summary.tasks.a.blocked], [1, 1, 10]);
  assert.equal([await numbersOf(butler, "a_dict"), await numbersOf(butler, "c_dict")], [[10], []]);
});

test("a gather with skipFailed goes on without a failed input, and says so", async () => {
  const butler = await repoWithRaws(2, 3);
  const pipeline = pipelineFile("tasks: { a: ./faults.ts#Fragile, count: ./faults.ts#Tolerant }");
  const summary = await run(butler, pipeline, { config: ["a:fault=throw"] });
  assert.equal(await numbersOf(butler, "count"), [2, 3]);
  assert.equal(summary.warnings, ["count: 1 of 2 went on without inputs that failed."]);
  assert.is((await run(butler, pipeline, { config: ["a:fault=throw"], where: "detector = 1" })).blocked, 1);
});

test("a task's warnings reach the summary, once for each kind", async () => {
  const butler = await repoWithRaws(1, 1);
  await ingestRaws(butler, [1], [1, 2], (_, detector) => 2000 + detector);
  const { warnings } = await run(butler, fragile());
  assert.equal(warnings, ["a for instrument=Cam visit=1 detector=2 and 1 more: 2002 is saturated"]);
});

test("a task that returns the wrong thing, or changes a shared record, is told so", async () => {
  const { failures } = await run(await repoWithRaws(1, 4), pipelineFile("tasks: { a: ./faults.ts#Careless }"));
  const expected = [
    /run returned undefined/,
    /did not return its output "result"/,
    /Did you mean "result"/,
    /read only/,
  ];
  assert.is(failures.length, expected.length);
  for (const [index, pattern] of expected.entries()) assert.match(failures[index].message, pattern);
});

test("quanta run side by side only as far as their memory allows", async () => {
  const overlaps = async (memoryMb) => {
    const butler = await repoWithRaws(1, 3);
    await run(butler, `${fragile("{ memoryMb: 300 }")}#a`, { jobs: 2, memoryMb, config: ["a:pauseMs=600"] });
    const spans = (await readHistory(butler)).quanta
      .map(({ usage }) => usage)
      .sort((a, b) => a.startedAt - b.startedAt);
    return spans.some((span, i) => i > 0 && span.startedAt < spans[i - 1].startedAt + 550);
  };
  assert.equal([await overlaps(500), await overlaps(600)], [false, true]);
});

test.run();
