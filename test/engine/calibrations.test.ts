import { planPipeline } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { countsOf, ingestJson, newRepo, numbersOf, pipelineFile, run, visitRecord } from "./support.ts";

const PIPELINE = pipelineFile("tasks: { bias: ./mechanisms.ts#Bias, reduce: ./mechanisms.ts#Reduce }");
const MJD_OF_DAY_0 = 58848;

/** One exposure on a night of January 2020. A science exposure is also a visit. */
function observe(butler, id: number, day: number, type: string, value: number) {
  const begin = MJD_OF_DAY_0 + day + 1.1;
  const common = { day_obs: 20200100 + day, timespan: { beginMjdTai: begin, endMjdTai: begin + 0.001 } };
  const isScience = type === "science";
  return ingestJson(butler, "frame", ["exposure", "detector"], [[{ exposure: id, detector: 0 }, { value }]], {
    detector: [{ instrument: "Cam", id: 0 }],
    exposure: [visitRecord(id, { ...common, group: "all", observation_type: type })],
    visit: isScience ? [visitRecord(id, common)] : [],
    visit_definition: isScience ? [{ instrument: "Cam", visit: id, exposure: id }] : [],
  });
}

/** Biases of 10 on the 3rd and 20 on the 11th, and frames of 100 on the 1st, 5th, 9th and 20th. */
async function observedRepo() {
  const butler = await newRepo();
  await observe(butler, 1, 3, "bias", 8);
  await observe(butler, 2, 3, "bias", 12);
  await observe(butler, 3, 11, "bias", 20);
  for (const day of [1, 5, 9, 20]) await observe(butler, 100 + day, day, "science", 100);
  return butler;
}

test("the nearest night's master frame answers, in the same run and in later ones", async () => {
  const butler = await observedRepo();
  assert.equal(countsOf(await planPipeline(butler, PIPELINE), "toRun"), { bias: 2, reduce: 4 });
  await run(butler, PIPELINE);
  assert.equal(await numbersOf(butler, "reduced"), [90, 90, 80, 80]);
  assert.is((await run(butler, PIPELINE)).changed, false);
  assert.is((await run(butler, `${PIPELINE}#reduce`)).changed, false);
  assert.equal(await butler.get("bias", { exposure: 109, detector: 0 }), { value: 20 });

  // A run over one visit has no bias frames in it, and must neither lose the masters nor do without them.
  assert.is((await run(butler, PIPELINE, { where: "visit = 105" })).changed, false);

  await observe(butler, 4, 19, "bias", 30);
  await run(butler, `${PIPELINE}#bias`, { where: "day_obs = 20200119" });
  const summary = await run(butler, `${PIPELINE}#reduce`);
  assert.equal([summary.executed, summary.reasons.reduce], [1, "bias changed"]);
  assert.equal(await numbersOf(butler, "reduced"), [90, 90, 80, 70]);
});

test("a night that fails blocks the frames nearest to it; one with no work gives way to the next", async () => {
  const butler = await observedRepo();
  await observe(butler, 3, 11, "bias", -1);
  assert.equal(countsOf(await run(butler, PIPELINE), "blocked"), { bias: 0, reduce: 2 });
  await observe(butler, 3, 11, "bias", 0);
  await run(butler, PIPELINE);
  assert.equal(await numbersOf(butler, "reduced"), [90, 90, 90, 90]);
});

test("a calibration that is certified by hand redoes the quanta in its range, which is half open", async () => {
  const butler = await observedRepo();
  await run(butler, `${PIPELINE}#reduce`);
  assert.equal(await numbersOf(butler, "reduced"), [100, 100, 100, 100]);
  await ingestJson(butler, "bias", ["day_obs", "detector"], [[{ day_obs: 20200103, detector: 0 }, { value: 1 }]]);
  const middleOf = (day) => (MJD_OF_DAY_0 + day + 1.1 + (MJD_OF_DAY_0 + day + 1.1 + 0.001)) / 2;
  const validity = { beginMjdTai: middleOf(5), endMjdTai: middleOf(20) };
  await butler.collections.certify("mine", await butler.queryDatasets("bias"), validity);
  await butler.collections.prepend("inputs", ["mine"]);
  assert.is((await run(butler, `${PIPELINE}#reduce`)).executed, 2);
  assert.equal(await numbersOf(butler, "reduced"), [100, 99, 99, 100]);
});

test.run();
