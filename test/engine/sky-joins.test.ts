import { htmIndex } from "@skyloom/sky";
import { planPipeline } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  countsOf,
  ingestJson,
  ingestRaws,
  newRepo,
  numbersOf,
  pipelineFile,
  run,
  valuesOf,
  visitRecord,
} from "./support.ts";

/** A visit of one detector, with the value `id`, that spans these right ascensions. */
async function observe(butler, id: number, west: number, east: number) {
  const region = [
    [west, 0.4],
    [east, 0.4],
    [east, 0.5],
    [west, 0.5],
  ];
  await ingestRaws(butler, [id], [0], () => id);
  await butler.insertRecords({
    visit: [visitRecord(id, { region })],
    visit_detector_region: [{ instrument: "Cam", visit: id, detector: 0, region }],
  });
}

test("shards are found by overlap, with padding, and a field that has none fails alone", async () => {
  const butler = await newRepo();
  await observe(butler, 1, 10.4, 10.5);
  await observe(butler, 2, 50.4, 50.5);
  const pipeline = pipelineFile("tasks: { match: ./mechanisms.ts#Match }");
  assert.match(await run(butler, pipeline).catch(({ message }) => message), /the repo has no stars/);

  const shards = [10.45, 12, 30].map((ra) => [{ htm7: htmIndex({ ra, dec: 0.45 }, 7) }, ra]);
  await ingestJson(butler, "stars", ["htm7"], shards);
  const { failures } = await run(butler, pipeline);
  assert.equal(await valuesOf(butler, "matched"), [[10.45]]);
  assert.match(failures[0].message, /no part of stars overlaps its field, near RA 50\./);
  const twice = pipelineFile(`
tasks:
  match: ./mechanisms.ts#Match
  again: { class: ./mechanisms.ts#Match, config: { connections.source: matched, connections.matched: rematched } }
`);
  assert.equal(countsOf(await run(butler, twice), "blocked"), { match: 0, again: 1 });
  await run(butler, pipeline, { config: ["match:padding=7200"] });
  assert.equal((await valuesOf(butler, "matched"))[0].toSorted(), [10.45, 12]);
});

test("declared records make later quanta; the tiling stays fixed, and a visit redoes only its patches", async () => {
  const butler = await newRepo();
  await observe(butler, 10, 10.2, 11.3);
  await observe(butler, 20, 12.2, 12.4);
  const pipeline = pipelineFile("tasks: { tile: ./mechanisms.ts#Tiling, stack: ./mechanisms.ts#Stack }");
  assert.is((await planPipeline(butler, pipeline)).tasks.stack.isEstimate, true);
  assert.equal(countsOf(await run(butler, pipeline)), { tile: 1, stack: 3 });
  assert.equal(await numbersOf(butler, "stack"), [10, 10, 20]);
  assert.is((await run(butler, pipeline)).changed, false);
  assert.is((await planPipeline(butler, pipeline)).toRun, 0);

  // This is now the first visit, so a fresh tiling would start from it.
  await observe(butler, 1, 11.5, 11.6);
  assert.equal(countsOf(await run(butler, pipeline)), { tile: 1, stack: 1 });
  assert.equal(await numbersOf(butler, "stack"), [10, 11, 20]);
  assert.is((await run(butler, pipeline)).changed, false);

  assert.is((await run(butler, `${pipeline}#stack`, { where: "tract = 0 AND patch = 1" })).total, 1);
  await run(butler, pipeline, { config: ["tile:patches=2"] });
  assert.equal(await numbersOf(butler, "stack"), [10, 11]);
});

test.run();
