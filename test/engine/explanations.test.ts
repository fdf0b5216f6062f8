import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { diffCollections, explainDataset, planPipeline, readHistory, reproduce } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, trySkyloom } from "#test/cli";
import { scratchFolder } from "#test/scratch";
import {
  BENCHMARK,
  edit,
  FRAGILE,
  ingestRaws,
  newRepo,
  pipelineFile,
  repoWithRaws,
  run,
  visitRecord,
} from "./support.ts";

const refusalOf = (promise) =>
  promise.then(
    () => "no refusal",
    ({ message }) => message,
  );

test("why goes back to the raw files, and marks what has since been replaced", async () => {
  const butler = await repoWithRaws(2, 2);
  await run(butler, BENCHMARK);
  await ingestRaws(butler, [1], [0], () => 7);
  const { datasets, quanta } = await explainDataset(butler, "c_dict", { visit: 1 });
  const raws = Object.values(datasets).filter(({ madeBy }) => !madeBy);
  assert.equal(
    raws.map(({ datasetType, dataId, isReplaced }) => [datasetType, dataId.visit, dataId.detector, isReplaced]),
    [
      ["raw_dict", 1, 0, true],
      ["raw_dict", 1, 1, false],
    ],
  );
  assert.equal(
    Object.values(quanta).map(({ label }) => label),
    ["c", "b", "b", "a", "a"],
  );
  const text = skyloom("why", butler.root, "c_dict", "visit=1");
  assert.match(text, /made by b \(Scale\) in main\/\w+\n +with factor = 2 \(.*pipeline.yaml:7\)/);
  assert.match(text, raws[1].path);
  assert.match(await refusalOf(explainDataset(butler, "c_dict")), /more than one c_dict/);
  assert.match(await refusalOf(explainDataset(butler, "cdict")), /Did you mean "c_dict"/);
});

test("why gives the reason that a product is missing", async () => {
  const butler = await repoWithRaws(3, 2);
  await butler.insertRecords({ visit: [visitRecord(0)] });
  await run(butler, pipelineFile(FRAGILE), { where: "visit < 3", config: ["a:fault=refuse"] });
  await ingestRaws(butler, [2], [2]);
  const cases = [
    ["a_dict", { visit: 1, detector: 1 }, "failed", /a for instrument=Cam visit=1 detector=1 failed in .*: too faint/],
    [
      "c_dict",
      { visit: 1 },
      "blocked",
      /blocked .* by a for instrument=Cam visit=1 detector=1, which failed: too faint/,
    ],
    ["c_dict", { visit: 3 }, "excluded", /by its where: visit < 3/],
    [
      "c_dict",
      { visit: 0 },
      "noInput",
      /no b_dict .* no a_dict .* no raw_dict for instrument=Cam visit=0, as it has not been ingested/,
    ],
    ["c_dict", { visit: 9 }, "noInput", /visit = 9/],
    ["a_dict", { visit: 2, detector: 2 }, "notRun", /its inputs are there/],
  ];
  for (const [type, dataId, reason, pattern] of cases) {
    const explanation = await explainDataset(butler, type, dataId);
    assert.is(explanation.reason, reason, explanation.message);
    assert.match(explanation.message, pattern);
  }
});

test("an empty plan names what emptied it, with the count after each step", async () => {
  assert.match(
    await refusalOf(planPipeline(await newRepo(), BENCHMARK)),
    /raw_dict: the repo has no such dataset type/,
  );
  const butler = await repoWithRaws(3, 2);
  const { status, stderr, stdout } = trySkyloom([
    "run",
    butler.root,
    BENCHMARK,
    "--json",
    "-d",
    "detector = 1 AND visit > 5",
  ]);
  assert.equal([status, stdout], [2, ""]);
  assert.match(stderr, /raw_dict: 6 in main\n.*\n +3 left by detector = 1\n +0 left by visit > 5/);
  assert.equal((await readHistory(butler)).runs, []);
});

test("a pipeline that disagrees with the repo, or a misspelt option, is refused before anything runs", async () => {
  const butler = await repoWithRaws(1, 1);
  const refusal = (options, pipeline = BENCHMARK) => refusalOf(run(butler, pipeline, options));
  assert.match(await refusal({ force: ["bb"] }), /no task "bb" to force/);
  assert.match(await refusal({ where: "visti = 1" }), /Did you mean "visit"/);
  assert.match(await refusal({ input: ["inpts"] }), /inpts/);
  assert.match(await refusal({ output: "ingest/raw_dict" }), /not a chain/);
  assert.match(await refusal({ output: "a,b" }), /cannot be the name of a collection/);
  const other = pipelineFile("tasks: { e: { class: ./mechanisms.ts#Either, config: { connections.left: raw_dict } } }");
  assert.match(await refusal({}, other), /"raw_dict" has the dimensions \(instrument, visit, detector\) in the repo/);
  assert.equal((await readHistory(butler)).runs, []);
});

test("diff names the config, code and inputs that differ, and the products", async () => {
  const butler = await repoWithRaws(2, 2);
  const pipeline = join(dirname(pipelineFile("")), "benchmark/pipeline.yaml");
  const first = await run(butler, pipeline);
  edit(join(dirname(pipeline), "tasks.ts"), "sum + source.value", "source.value + sum");
  await ingestRaws(butler, [2], [1, 2], () => 0);
  const second = await run(butler, pipeline, { config: ["a:factor=2", "b:factor=1"] });
  const { tasks, products, sameProducts } = await diffCollections(butler, first.run, second.run);
  const told = (label) => tasks[label].map(({ kind, description, quanta }) => `${kind}: ${description} x${quanta}`);
  assert.equal(told("a"), ["config: factor 1 -> 2, set on the command line x4", "input: raw_dict differs x1"]);
  assert.equal(told("c"), ["code: the code of Sum changed x2", "input: more b_dict x1"]);
  const at = (detector) => ({ instrument: "Cam", visit: 2, detector });
  assert.equal(products.b_dict, { same: 3, different: [at(1)], onlyInFirst: [], onlyInSecond: [at(2)] });
  assert.equal([sameProducts, (await diffCollections(butler, second.run, second.run)).sameProducts], [false, true]);
});

test("reproduce needs no YAML and no first run, works on an exported copy, and tells of changed code", async () => {
  const butler = await repoWithRaws(2, 2);
  const folder = join(dirname(pipelineFile("")), "benchmark");
  const first = await run(butler, join(folder, "pipeline.yaml"));
  await run(butler, join(folder, "pipeline.yaml"), { config: ["b:factor=3"] });
  rmSync(join(folder, "pipeline.yaml"));
  skyloom("remove", butler.root, "--run", first.run, "--yes");
  const [exported, copy] = [join(scratchFolder(), "export"), await newRepo()];
  skyloom("export", butler.root, exported, "c_dict", "--ancestors");
  skyloom("import", copy.root, exported);
  assert.match(skyloom("reproduce", copy.root, "-j", "1"), "Reproduced: all 10 quanta gave identical bytes.");

  rmSync((await copy.findDataset("a_dict", { visit: 1, detector: 0 })).path);
  rmSync((await copy.findDataset("raw_dict", { visit: 2, detector: 0 })).path);
  const lost = await reproduce(copy, { jobs: 1 });
  assert.equal([lost.identical, lost.skipped], [9, 1]);
  assert.match(lost.mismatches[0].message, /its input raw_dict .*visit=2.* is not in this repo/);

  edit(join(folder, "tasks.ts"), "source.value, 0)", "source.value, 1)");
  const { status, stdout } = trySkyloom(["reproduce", butler.root, "-j", "1"]);
  assert.is(status, 1);
  assert.match(stdout, /c: the code of Sum changed.*8 identical, 2 different/s);

  rmSync(join(folder, "tasks.ts"));
  assert.match(await refusalOf(reproduce(butler)), /--plugin/);
  assert.is((await reproduce(butler, { jobs: 1, plugins: [join(dirname(BENCHMARK), "tasks.ts")] })).reproduced, true);
});

test("reproduce uses the records that a quantum saw, and finds a task that is not deterministic", async () => {
  const butler = await repoWithRaws(1, 1);
  await run(butler, pipelineFile("tasks: { a: ./mechanisms.ts#Expose, dice: ./faults.ts#Dice }"));
  await butler.insertRecords({ visit: [visitRecord(1, { exposure_time: 9 })] });
  const { identical, mismatches, changes } = await reproduce(butler, { jobs: 1 });
  assert.equal(
    [identical, changes, mismatches.map(({ label, verdict }) => [label, verdict])],
    [1, [], [["dice", "different"]]],
  );
});

test("logs are read by label and data ID, with the metadata, time and memory", async () => {
  const butler = await repoWithRaws(1, 3);
  await run(butler, pipelineFile(FRAGILE), { config: ["a:fault=throw"] });
  const text = skyloom("logs", butler.root, "a", "ccd=2", "--metadata");
  assert.match(
    text,
    /^a instrument=Cam visit=1 detector=2: executed in .* of CPU, \d+ MB\n.* info +read 12\n.*printed 2\n +ratio = "Infinity"\n$/,
  );
  assert.match(skyloom("logs", butler.root, "--failed"), /^a .*detector=1: failed.*faults\.ts:\d+/s);
  const { quanta, labels } = await readHistory(butler);
  assert.equal(quanta.map(({ status }) => status[0]).join(""), "efeebeb");
  assert.equal(
    labels.map(({ label, after }) => [label, after]),
    [
      ["a", []],
      ["b", ["a"]],
      ["c", ["b"]],
    ],
  );
});

test.run();
