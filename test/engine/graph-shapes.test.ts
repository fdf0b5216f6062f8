import { planPipeline, reproduce } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  countsOf,
  ingestJson,
  ingestRaws,
  numbersOf,
  pipelineFile,
  range,
  repoWithRaws,
  run,
  valuesOf,
} from "./support.ts";

const CYCLES = pipelineFile(`
tasks:
  fit: { class: ./mechanisms.ts#Halve, repeat: { until: converged, max: 5 } }
  spread: ./mechanisms.ts#Spread
  apply: ./mechanisms.ts#Apply
`);

test("a task repeats until it converges; consumers get the last cycle, and older cycles do not show", async () => {
  const butler = await repoWithRaws(3, 1);
  assert.equal(countsOf(await planPipeline(butler, CYCLES), "total"), { fit: 1, spread: 1, apply: 3 });
  assert.equal(countsOf(await run(butler, CYCLES)), { fit: 3, spread: 1, apply: 2 });
  assert.equal(await numbersOf(butler, "fit"), [30, 15, 7.5]);
  assert.equal(await numbersOf(butler, "applied"), [75, 150]);
  assert.is((await run(butler, CYCLES)).changed, false);
  assert.is((await run(butler, `${CYCLES}#spread`)).changed, false);
  assert.equal(countsOf(await planPipeline(butler, CYCLES), "reused"), { fit: 3, spread: 1, apply: 2 });
  assert.is((await reproduce(butler, { jobs: 1 })).identical, 6);

  await run(butler, CYCLES, { config: ["fit:limit=20"] });
  assert.equal(await numbersOf(butler, "fit"), [30, 15]);
  assert.equal((await valuesOf(butler, "share"))[0], { value: 15, cycles: 2 });

  const endless = await run(butler, CYCLES, { config: ["fit:limit=0"] });
  assert.is(endless.tasks.fit.total, 5);
  assert.match(endless.warnings[0], /cycle=4 is the last cycle that repeat.max allows/);
});

test("a cycle that fails blocks all that follows, even what is planned later", async () => {
  const butler = await repoWithRaws(2, 1);
  await run(butler, CYCLES);
  await ingestRaws(butler, [1], [0], () => -100);
  assert.equal(countsOf(await run(butler, CYCLES), "blocked"), { fit: 0, spread: 1, apply: 2 });
  for (const type of ["fit", "share", "applied"]) assert.equal(await valuesOf(butler, type), [], type);
});

test("a multiple output replaces all of its quantum's earlier items, and must name known data IDs", async () => {
  const butler = await repoWithRaws(3, 1);
  await run(butler, CYCLES);
  assert.equal(countsOf(await run(butler, CYCLES, { config: ["spread:visits=[2, 3]"] })), {
    fit: 0,
    spread: 1,
    apply: 1,
  });
  assert.equal(await numbersOf(butler, "applied"), [150, 225]);
  const faultOf = async (visits) =>
    (await run(butler, CYCLES, { config: [`spread:visits=${visits}`] })).failures[0].message;
  assert.match(await faultOf("[1, 9]"), /visit=9, but the repo has no such visit/);
  assert.match(await faultOf("[1, 1]"), /two items for/);
});

test("with only optional inputs, quanta come from their union; an optional output may be left out or switched off", async () => {
  const butler = await repoWithRaws(4, 1);
  const ingest = (type, visits) =>
    ingestJson(
      butler,
      type,
      ["visit"],
      visits.map((visit) => [{ visit }, { value: visit }]),
    );
  await ingest("left", [1, 2]);
  await ingest("right", [2, 3]);
  const pipeline = pipelineFile("tasks: { either: ./mechanisms.ts#Either }");
  await run(butler, pipeline);
  assert.equal([await numbersOf(butler, "either"), await numbersOf(butler, "both")], [[1, 4, 3], [1]]);
  assert.is((await run(butler, pipeline)).changed, false);
  await run(butler, pipeline, { config: ["either:doBoth=false"] });
  assert.equal(await numbersOf(butler, "both"), []);
});

test("an all-to-all gather shares one list of inputs, through the run and its provenance", async () => {
  const butler = await repoWithRaws(20, 3);
  await ingestJson(
    butler,
    "left",
    ["visit"],
    range(20, 1).map((visit) => [{ visit }, { value: visit }]),
  );
  await run(butler, pipelineFile("tasks: { total: ./mechanisms.ts#AllToAll }"));
  assert.equal(await numbersOf(butler, "total"), [210, 211, 212]);
  assert.is((await reproduce(butler, { jobs: 1 })).identical, 3);
});

test.run();
