import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { planPipeline, reproduce } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  BENCHMARK,
  countsOf,
  edit,
  ingestRaws,
  numbersOf,
  pipelineFile,
  repoWithRaws,
  run,
  visitRecord,
} from "./support.ts";

const IMPORT_BENCHMARK = "imports: [benchmark/pipeline.yaml]\n";
const NOTHING = { a: 0, b: 0, c: 0 };

test("a config change redoes its task and what follows; going back redoes nothing and copies nothing", async () => {
  const butler = await repoWithRaws(2, 3);
  const first = await run(butler, BENCHMARK);
  assert.equal(countsOf(first), { a: 6, b: 6, c: 2 });
  assert.equal(await numbersOf(butler, "c_dict"), [66, 126]);
  const paths = (await butler.queryDatasets("c_dict")).map(({ path }) => path);

  const again = await run(butler, BENCHMARK);
  assert.equal([again.executed, again.reused, again.changed, again.run], [0, 14, false, first.run]);

  const changed = await run(butler, BENCHMARK, { config: ["b:factor=3"] });
  assert.equal(countsOf(changed), { a: 0, b: 6, c: 2 });
  assert.is(changed.reasons.b, "factor 2 -> 3, set on the command line");
  assert.equal(await numbersOf(butler, "c_dict"), [99, 189]);
  assert.equal(await numbersOf(butler, "a_dict", { collections: changed.run }), [10, 11, 12, 20, 21, 22]);

  const back = await run(butler, BENCHMARK);
  assert.equal([back.executed, back.changed], [0, true]);
  assert.equal(await numbersOf(butler, "c_dict"), [66, 126]);
  assert.equal(
    (await butler.queryDatasets("c_dict")).map(({ path }) => path),
    paths,
  );
});

test("an upstream rerun that gives the same bytes stops there", async () => {
  const butler = await repoWithRaws(2, 2);
  await run(butler, BENCHMARK);
  const forced = await run(butler, BENCHMARK, { force: ["a"] });
  assert.equal(countsOf(forced), { a: 4, b: 0, c: 0 });
  assert.equal(forced.reasons, {
    a: "forced",
    b: "unless a gives the same bytes again",
    c: "unless b gives the same bytes again",
  });
});

test("a comment, a moved folder and another label redo nothing; a change of code redoes that task alone", async () => {
  const butler = await repoWithRaws(1, 2);
  const folder = join(dirname(pipelineFile("")), "benchmark");
  await run(butler, join(folder, "pipeline.yaml"));
  edit(join(folder, "tasks.ts"), "export const Sum", "// Adds.\nexport const Sum");
  edit(join(folder, "pipeline.yaml"), "  c:", "  total:");
  const moved = `${folder} moved`;
  renameSync(folder, moved);
  assert.is((await run(butler, join(moved, "pipeline.yaml"))).changed, false);
  edit(join(moved, "tasks.ts"), "source.value, 0)", "source.value, 1000)");
  const summary = await run(butler, join(moved, "pipeline.yaml"));
  assert.equal(countsOf(summary), { a: 0, b: 0, total: 1 });
  assert.is(summary.reasons.total, "the code of Sum changed");
  assert.equal(await numbersOf(butler, "c_dict"), [1042]);
});

test("a change to a plugin's storage class redoes the tasks that name it", async () => {
  const [butler, pipeline] = [await repoWithRaws(1, 1), pipelineFile("tasks: { greet: ./notes.ts#Greet }")];
  await run(butler, pipeline);
  assert.equal((await reproduce(butler, { jobs: 1 })).changes, []);
  edit(join(dirname(pipeline), "notes.ts"), "Note: ", "Memo: ");
  assert.is((await run(butler, pipeline)).reasons.greet, "the code of the storage class Note changed");
  assert.is(readFileSync((await butler.findDataset("note")).path, "utf8"), "Memo: hello");
});

test("a new or changed input redoes its own quanta, and a lost file is made again", async () => {
  const butler = await repoWithRaws(2, 2);
  await run(butler, BENCHMARK);
  await ingestRaws(butler, [2], [1], () => 100);
  const changed = await run(butler, BENCHMARK);
  assert.equal([countsOf(changed), changed.reasons.a], [{ a: 1, b: 1, c: 1 }, "raw_dict changed"]);
  await ingestRaws(butler, [1], [2]);
  assert.equal(countsOf(await run(butler, BENCHMARK)), { a: 1, b: 1, c: 1 });

  rmSync((await butler.findDataset("b_dict", { visit: 1, detector: 0 })).path);
  const mended = await run(butler, BENCHMARK);
  assert.equal([countsOf(mended), mended.reasons.b], [{ ...NOTHING, b: 1 }, "a product's file is lost"]);
  assert.equal(await numbersOf(butler, "b_dict"), [20, 22, 24, 40, 200]);
});

test("an input whose file has been altered fails its quantum, and is never filed under the original's key", async () => {
  const butler = await repoWithRaws(1, 1);
  const { path } = await butler.findDataset("raw_dict");
  const { size } = await butler.findDataset("raw_dict");
  rmSync(path);
  writeFileSync(path, '{"value":99}'.padEnd(size));
  assert.match((await run(butler, BENCHMARK)).failures[0].message, /raw_dict .* has been altered/);
});

test("a record, an instrument's file and an override each redo the quanta that they touch", async () => {
  const butler = await repoWithRaws(2, 2);
  const pipeline = pipelineFile("tasks:\n  a:\n    class: ./mechanisms.ts#Expose\n");
  const step = async () => {
    const { executed, reasons } = await run(butler, pipeline);
    return [executed, reasons.a];
  };
  await step();
  await butler.insertRecords({ visit: [visitRecord(2, { exposure_time: 2 })] });
  assert.equal(await step(), [2, "the visit record changed: exposure_time"]);

  const instrument = join(butler.root, "instruments/Cam.yaml");
  mkdirSync(dirname(instrument), { recursive: true });
  writeFileSync(instrument, "site: Hill\n");
  assert.equal(await step(), [0, undefined]);
  writeFileSync(instrument, "site: Hill\ngain: 10\n");
  assert.equal(await step(), [4, "gain changed in the instrument's file"]);
  writeFileSync(instrument, "gain: 10\nconfig:\n  Expose:\n    factor: 3\n");
  assert.match((await step()).join(), /^4,factor 1 -> 3, set at .*Cam.yaml:4$/);

  edit(pipeline, "#Expose\n", "#Expose\n    overrides:\n      - where: detector = 1\n        config: { factor: 5 }\n");
  assert.match((await step()).join(), /^2,factor 3 -> 5, set at .*pipeline.yaml:6$/);
  assert.equal(await numbersOf(butler, "a_dict"), [300, 550, 1200, 2100]);
});

test("where narrows a gather, with a warning, and leaves other products alone", async () => {
  const butler = await repoWithRaws(2, 3);
  await run(butler, BENCHMARK);
  const where = "visit = 1 AND detector < 2";
  assert.match((await planPipeline(butler, BENCHMARK, { where })).warnings[0], /fewer inputs.*has 2 b_dict, and had 3/);
  assert.equal(countsOf(await run(butler, BENCHMARK, { where })), { ...NOTHING, c: 1 });
  assert.equal(await numbersOf(butler, "c_dict"), [42, 126]);
  assert.is((await run(butler, BENCHMARK)).executed, 0);
  assert.match((await run(butler, BENCHMARK, { where })).warnings[0], /fewer inputs/);
});

test("another chain reuses main's work, and neither changes the other", async () => {
  const butler = await repoWithRaws(1, 2);
  await run(butler, BENCHMARK);
  const trial = await run(butler, BENCHMARK, { output: "u/me/trial" });
  assert.equal([trial.executed, trial.changed], [0, true]);
  await run(butler, BENCHMARK, { config: ["a:factor=0"] });
  assert.equal(await numbersOf(butler, "c_dict", { collections: "u/me/trial" }), [42]);
  assert.equal(await numbersOf(butler, "c_dict"), [0]);
});

test("part of a pipeline reads the chain's products, and has the keys of the whole", async () => {
  const butler = await repoWithRaws(2, 2);
  const pipeline = pipelineFile(IMPORT_BENCHMARK);
  for (const label of ["a", "b", "c"]) await run(butler, `${pipeline}#${label}`);
  assert.is((await run(butler, pipeline)).changed, false);
  assert.equal(await numbersOf(butler, "c_dict"), [42, 82]);
});

test("-i narrows the data without hiding other products; an input that has gone takes its products with it", async () => {
  const butler = await repoWithRaws(2, 1);
  await run(butler, BENCHMARK);
  await butler.collections.tag("first", await butler.queryDatasets("raw_dict", { where: "visit = 1" }));
  assert.is((await run(butler, BENCHMARK, { input: ["first"], config: ["b:factor=3"] })).total, 3);
  assert.equal(await numbersOf(butler, "c_dict"), [30, 40]);

  await butler.collections.setChain("inputs", []);
  assert.is((await run(butler, BENCHMARK, { where: "detector = 0" })).executed, 0);
  assert.equal(await numbersOf(butler, "c_dict"), [20]);
});

test("an input that the chain already reaches does not move in front of later ingests", async () => {
  const butler = await repoWithRaws(1, 1);
  await run(butler, BENCHMARK, { input: ["ingest/raw_dict"] });
  await ingestRaws(butler, [1], [0], () => 50);
  await run(butler, BENCHMARK, { output: "trial" });
  assert.equal(await numbersOf(butler, "c_dict", { collections: "trial" }), [100]);
  assert.match(await run(butler, BENCHMARK, { input: ["trial"] }).catch(({ message }) => message), /holds the output/);
});

test("the output chain answers from the inputs that were named last, in their order", async () => {
  const butler = await repoWithRaws(1, 1);
  await run(butler, BENCHMARK);
  await run(butler, BENCHMARK, { output: "trial", config: ["b:factor=5"] });
  const gather = (input?: string[]) => run(butler, `${BENCHMARK}#c`, { input, output: "sums" });
  for (const [input, value] of [
    [["trial"], 50],
    [["main"], 20],
    [["trial", "main"], 50],
    [["main", "trial"], 20],
  ] as [string[], number][]) {
    await gather(input);
    assert.equal([(await gather(input)).changed, (await gather()).changed], [false, false], input.join());
    for (const type of ["b_dict", "c_dict"])
      assert.equal(await numbersOf(butler, type, { collections: "sums" }), [value]);
  }
});

test.run();
