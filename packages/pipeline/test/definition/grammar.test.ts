import { join } from "node:path";
import { packagePath, readYamlFile } from "@skyloom/base";
import { drawPipeline, formatConfig, loadPipeline } from "@skyloom/pipeline";
import { defineTask, field } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { pluginHost } from "#test/plugin-host";
import { scratchFolder } from "#test/scratch";
import { readDimensionsFile } from "../../../butler/src/dimensions/dimensions-file.ts";

const step = (from, to, { dimensions = ["visit", "detector"], input = {} } = {}) =>
  defineTask({
    doc: "A step.",
    dimensions,
    templates: { kind: "deep" },
    config: {
      k: field.number({ default: 1, doc: "K." }),
      name: field.string({ default: "", doc: "Name." }),
      bands: field.list({ of: "string", default: [], doc: "Bands." }),
      doExtra: field.boolean({ default: false, doc: "Extra." }),
    },
    inputs: {
      source: { datasetType: from, storageClass: "Json", ...input },
      extra: { datasetType: "extra", storageClass: "Json", when: "doExtra" },
    },
    outputs: { result: { datasetType: to, storageClass: "Json" } },
    run: () => ({ result: 1 }),
  });

const host = pluginHost({
  A: step("raw", "a"),
  B: step("a", "{kind}B"),
  C: step("deepB", "c", { dimensions: ["visit"], input: { multiple: true, dimensions: ["visit", "detector"] } }),
  WantsTable: step("a", "t", { input: { storageClass: "Table" } }),
  PerVisit: step("a", "v", { dimensions: ["visit"] }),
  Typo: step("a", "v", { dimensions: ["vist"] }),
});
const universe = await readDimensionsFile(packagePath("repo-template", "dimensions.yaml"));
const BASE =
  "parameters: { k: 2 }\ntasks:\n  c: C\n  a:\n    class: A\n    config: { k: parameters.k }\n  b: B\nsubsets: { early: [a, b], late: [c] }\n";

function load(text, { files = {}, selection = "", ...options } = {}) {
  const folder = scratchFolder({ "p.yaml": text, "lib/base.yaml": BASE, ...files });
  return loadPipeline(join(folder, "p.yaml") + selection, { host, universe, ...options });
}
const labels = async (...args) => (await load(...args)).tasks.map(({ label }) => label).join();
const nodeOf = (pipeline, label) => pipeline.tasks.find((task) => task.label === label);
const configOf = (pipeline, label) => nodeOf(pipeline, label).base.task.config;
const refused = (text, ...patterns) => assertRefused(() => load(text), ...patterns);

test("tasks are ordered by their datasets, and selected by label, subset or range", async () => {
  const expected = { "": "a,b,c", "#c,a": "a,c", "#early": "a,b", "#b..c": "b,c", "#..b": "a,b", "#b..": "b,c" };
  for (const [selection, order] of Object.entries(expected)) assert.is(await labels(BASE, { selection }), order);
  await assertRefused(() => load(BASE, { selection: "#c..a" }), /"c" runs after "a"/);
  await assertRefused(() => load(BASE, { selection: "#erly" }), /Did you mean "early"/);
});

test("imports include and exclude, resolve against the importing file, and may share a file", async () => {
  assert.is(await labels("imports: [{ location: lib/base.yaml, exclude: late }]"), "a,b");
  assert.is(await labels("imports: [{ location: lib/base.yaml, include: [c] }]"), "c");
  assert.is(await labels("imports: lib/base.yaml#early"), "a,b");
  const files = {
    "lib/x.yaml": "imports: base.yaml\ntasks: { a: { config: { k: 7 } } }",
    "lib/y.yaml": "imports: base.yaml",
  };
  assert.is(configOf(await load("imports: [lib/x.yaml, lib/y.yaml]", { files }), "a").k, 7);
  await assertRefused(
    () => load("imports: q.yaml", { files: { "q.yaml": "\nimports: p.yaml" } }),
    /q.yaml:2/,
    /p.yaml -> .*q.yaml -> .*p.yaml/,
  );
  await assertRefused(
    () => load("imports: [lib/base.yaml, q.yaml]", { files: { "q.yaml": "tasks: { a: B }" } }),
    /exclude: \[a\]/,
  );
});

test("a label declared again adds config, unless its class changes", async () => {
  const again = configOf(await load("imports: lib/base.yaml\ntasks: { a: { class: A, config: { name: x } } }"), "a");
  assert.equal([again.k, again.name], [2, "x"]);
  assert.is(configOf(await load("imports: lib/base.yaml#a\ntasks: { a: B }"), "a").k, 1);
  await refused("imports: lib/base.yaml\ntasks: { aa: { config: { k: 1 } } }", /p.yaml:2/, /Did you mean "a"/);
});

test("overrides apply in order, and each value knows its origin", async () => {
  const text = `imports: lib/base.yaml
parameters: { k: 3 }
tasks:
  b:
    config: { file: b.yaml, name: pipeline }
    overrides:
      - where: band = 'g'
        config: { name: green, k: 8 }`;
  const files = { "b.yaml": "name: file\nbands: [r]" };
  const pipeline = await load(text, { files, config: ["b:k=9"] });
  assert.match(formatConfig(nodeOf(pipeline, "a").base.task.settings), /^k: 3 {2}# .*p.yaml:2$/m);
  assert.match(formatConfig(nodeOf(pipeline, "b").base.task.settings), /^bands: \["r"\] {2}# .*b.yaml:2$/m);
  const path = join(scratchFolder({ "cam.yaml": "config:\n  B: { name: cam, k: 4 }\n  c: { k: 5 }" }), "cam.yaml");
  const instrument = { path, yaml: await readYamlFile(path) };
  const variant = async (label, matched) => (await nodeOf(pipeline, label).variant(instrument, matched)).task.config;
  assert.equal(
    [(await variant("b", [])).name, (await variant("b", [0])).name, (await variant("b", [0])).k],
    ["pipeline", "green", 9],
  );
  assert.is((await variant("c", [])).k, 5);
});

test("the command line's text is read as the field needs it", async () => {
  const pipeline = await load(BASE, {
    config: ["a:name=007", "a:bands=g,r", "b:bands=[i]", "b:name=a: #b", "parameters:k=1e-3"],
  });
  const [a, b] = [configOf(pipeline, "a"), configOf(pipeline, "b")];
  assert.equal([a.name, a.bands, a.k, b.bands, b.name], ["007", ["g", "r"], 0.001, ["i"], "a: #b"]);
  await assertRefused(() => load(BASE, { config: ["a:k=x"] }), /a: command line: k must be a number/);
  await assertRefused(() => load(BASE, { config: ["k=1"] }), /label:field=value/);
  await assertRefused(() => load(BASE, { config: ["z:k=1"] }), /no task "z"/);
});

test("connections follow renames, templates and switches", async () => {
  const { inputs, outputs } = nodeOf(
    await load("tasks: { b: { class: B, config: { connections.kind: wide, connections.source: z, doExtra: yes } } }"),
    "b",
  );
  assert.equal(
    [...inputs, ...outputs].map(({ datasetType }) => datasetType),
    ["z", "extra", "wideB"],
  );
});

test("faults in the graph are found before anything runs", async () => {
  await refused("tasks:\n  a: A\n  again: A", /p.yaml:3/, /both a .* and again write "a"/);
  await refused(
    "tasks: { a: { class: A, config: { connections.source: deepB } }, b: B }",
    /cycle: a -> a -> b -> deepB -> a/,
  );
  await refused("tasks: { a: A, t: WantsTable }", /storage class Json for a.result, but Table for t.source/);
  await refused("tasks: { a: A, v: PerVisit }", /"a" has the dimensions/);
  await refused("tasks: { t: Typo }", /vist/, /visit/);
  await refused("tasks: { a: { class: A, config: { connections.result: ../x } } }", /cannot be "..\/x"/);
  await refused("tasks: { a: { class: A, repeat: { until: done, max: 3 } } }", /cannot repeat/);
});

test("faults in the text name the line and the mend", async () => {
  await refused("description: x\ntaks: {}", /p.yaml:2/, /Did you mean "tasks"/);
  await refused("tasks:\n  a:\n    class: A\n    config:\n      nmae: x", /p.yaml:5/, /Did you mean "name"/);
  await refused("tasks:\n  a:\n    class: A\n    config: { k: parameters.z }", /p.yaml:4/, /no parameter "z"/);
  await refused("tasks: { a: { class: A, resources: { retries: -1 } } }", /retries must be a whole number/);
  await refused(
    "tasks: { a: { class: A, overrides: [{ where: visit = 1, config: { z: 1 } }] } }",
    /no config field "z"/,
  );
  await refused("", /no tasks/);
  const python =
    "tasks:\n  a:\n    class: A\n    config:\n      python: |\n        config.doExtra = True\n        config.sub.retarget(Mine)";
  await refused(python, /p.yaml:5/, /doExtra: true/, /sub.target: .\/tasks.ts#Mine/);
  assert.is(await labels("Tasks: { a: { CLASS: A } }"), "a");
});

test("contracts hold, fail with the values, or are passed over with their task", async () => {
  const withContract = (contract) =>
    `imports: lib/base.yaml\ncontracts:\n  - contract: ${JSON.stringify(contract)}\n    msg: keep them in step`;
  const truths = [
    "a.k == 2 * b.k == parameters.k",
    "not a.doExtra and (b.k > 5 or -b.k % 3 == 2)",
    "a.connections.result == b.connections.source",
    "'g' not in a.bands and len(a.bands) < 1 < max(1, a.k)",
    "a.k in (1, 2) and a.name is not None and a.doExtra is False",
  ];
  for (const contract of truths) {
    await load(withContract(contract));
    await refused(withContract(`not (${contract})`), /is broken/);
  }
  await refused(withContract("a.k == b.k"), /p.yaml:3/, /keep them in step/, /a.k is 2; b.k is 1/);
  await refused(withContract("a.kk == 1"), /Did you mean "k"/);
  await refused(withContract("a.constructor == 1"), /no "constructor"/);
  await refused(withContract("a.k =="), /ends too soon/);
  await refused(withContract("(".repeat(5000)), /more than 500 terms/);
  assert.is(await labels("imports: lib/base.yaml#a\ncontracts: [a.k == b.k]"), "a");
});

test("steps must be subsets, in order, split by dimensions that their tasks have", async () => {
  await load(`${BASE}steps: [{ label: early, sharding_dimensions: "visit, detector" }, late]`);
  await refused(`${BASE}steps: [late, early]`, /c needs b, which is in a later step/);
  await refused(`${BASE}steps: [{ label: late, dimensions: [detector] }]`, /c gathers across it/);
  await refused(`${BASE}steps: [lat]`, /not a subset/);
});

test("a pipeline is drawn as text, Mermaid and SVG", async () => {
  const pipeline = await load(BASE);
  assert.match(await drawPipeline(pipeline, "text"), "b (visit, detector)\n  <- a (from a)\n  -> deepB");
  assert.match(await drawPipeline(pipeline, "mermaid"), "data_deepB --> task_2");
  assert.is((await drawPipeline(pipeline, "svg")).match(/class="edge"/g).length, 6);
});

test.run();
