import { createLogger } from "@skyloom/base";
import { deferredValue, defineTask, field, runTask, Task, TaskRegistry } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";

class ClipTask extends Task.withConfig({ nSigma: field.number({ default: 3, above: 0, doc: "Threshold." }) }) {
  constructor(options = {}) {
    super(options);
    this.extra = options.extra;
  }
  run() {
    this.log.info("clipping");
    return this.config.nSigma;
  }
}
class WideClipTask extends ClipTask.withConfig({ width: field.integer({ default: 2, doc: "Width." }) }) {}
const clippers = new TaskRegistry("clipper", { plain: ClipTask, wide: WideClipTask });
class FitTask extends Task.withConfig({ clip: ClipTask.makeField("Clips.", { nSigma: 4 }) }) {}
class TopTask extends Task.withConfig({
  fit: FitTask.makeField("Fits."),
  one: clippers.makeField("One.", "plain"),
  many: clippers.makeField("Many.", ["wide", "plain"], { "wide.width": 5 }),
  mode: field.choice({ choices: ["fast", "exact"], default: "fast", doc: "Mode." }),
  limit: field.number({ default: null, doc: "Limit." }),
  cuts: field.dict({ of: "number", default: { g: 1 }, doc: "Cuts." }),
  terms: field.dict({
    of: field.record({ doc: "", fields: { c0: field.number({ default: 0, doc: "" }) } }),
    default: {},
    doc: "",
  }),
}) {}

test("tasks have names, full names and a shared dictionary", () => {
  const top = new TopTask();
  assert.is(top.subtasks.fit.subtasks.clip.getName(), "clip");
  assert.is(top.subtasks.fit.subtasks.clip.getFullName(), "top.fit.clip");
  const names = ["top", "top.fit", "top.fit.clip", "top.one", "top.plain", "top.wide"];
  assert.equal(Object.keys(new TopTask().getTaskDict()).sort(), names);
  assert.is(top.subtasks.fit.getTaskDict().top, top);
});

test("metadata is keyed by full name, timers add to it, and emptying goes down only", async () => {
  const top = new TopTask({ name: "a" });
  top.metadata.set("n", 1);
  const { clip } = top.subtasks.fit.subtasks;
  assert.is(await clip.timer("wait", () => new Promise((done) => setTimeout(done, 20, "result"))), "result");
  assert.ok(top.getFullMetadata().get("a:fit:clip.waitWallSeconds") > 0.01);
  assert.throws(() => clip.timer("fail", () => JSON.parse("{")));
  assert.ok(clip.metadata.has("failEndUtc"));
  top.subtasks.fit.emptyMetadata();
  assert.equal([...top.getFullMetadata()], [["a.n", 1]]);
});

test("makeSubtask passes arguments, and a subtask logs under its name", () => {
  const lines = [];
  const fit = new FitTask({ log: createLogger((_, message) => lines.push(message)) });
  assert.is(fit.makeSubtask("clip", { extra: 7 }), fit.subtasks.clip);
  assert.is(fit.subtasks.clip.extra, 7);
  assert.is(fit.subtasks.clip.run(), 4);
  assert.equal(lines, ["clip: clipping"]);
});

test("a config is frozen, and takes nested and dotted overrides", () => {
  const config = {
    "fit.clip": { nSigma: "2,5" },
    mode: "EXACT",
    "cuts.r": 2,
    "terms.g": {},
    one: { name: "wide", "wide.width": 9 },
  };
  const top = new TopTask({ config });
  assert.is(top.config.fit.clip.nSigma, 2.5);
  assert.equal(
    [top.config.mode, top.config.limit, top.config.cuts, top.config.terms],
    ["exact", null, { g: 1, r: 2 }, { g: { c0: 0 } }],
  );
  assert.is(top.subtasks.one.config.width, 9);
  assert.equal(
    top.subtasks.many.map((task) => task.config.width),
    [5, undefined],
  );
  assert.throws(() => Object.assign(top.config.fit.clip, { nSigma: 1 }));
  assert.throws(() => Object.assign(top.config.cuts, { g: 5 }));
});

test("a retarget comes before its fields, and a subclass keeps the parent's defaults", async () => {
  const { clip } = new FitTask({ config: { "clip.width": 8, "clip.target": WideClipTask } }).subtasks;
  assert.instance(clip, WideClipTask);
  assert.equal({ ...clip.config }, { nSigma: 4, width: 8 });
  await assertRefused(() => new FitTask({ config: { clip: { target: FitTask } } }), /no method run/);
});

test("bad values are refused with the field's full name", async () => {
  const refused = (config, ...patterns) => assertRefused(() => new TopTask({ config }), ...patterns);
  await refused({ "fit.clip.nSgima": 1 }, /"fit.clip.nSgima"/, /Did you mean "nSigma"/);
  await refused({ "fit.clip.nSigma": 0 }, /fit.clip.nSigma must be a number, above 0, not 0/);
  await refused({ "fit.clip.nSigma": null }, /not null/);
  await refused({ limit: "1,000" }, /decimals or thousands/);
  await refused({ limit: Number.NaN }, /must be a number/);
  await refused({ "many.wide.width": 1.5 }, /whole number/);
  await refused({ "one.name": "wied" }, /no clipper named "wied"/, /"wide"/);
  await refused({ "terms.g.c9": 1 }, /no "c9"/);
  await refused({ fit: 3 }, /fit holds several fields/);
  await assertRefused(() => new (Task.withConfig({ x: field.number({ doc: "X." }) }))(), /"x" has no default/);
  await assertRefused(() => clippers.register("plain", WideClipTask), /cannot be registered/);
});

test("runTask runs a pipeline task with no repo, with random numbers fixed by the data ID", async () => {
  const Jitter = defineTask({
    doc: "Adds noise.",
    dimensions: ["visit"],
    config: { clip: ClipTask.makeField("Clips.") },
    inputs: { value: { datasetType: "a", storageClass: "Json", deferred: true } },
    outputs: { result: { datasetType: "b", storageClass: "Json" } },
    run: async ({ value }, { subtasks, random }) => ({
      result: (await value.get()) * subtasks.clip.run() + random.uniform(),
    }),
  });
  const run = (visit) =>
    runTask(Jitter, { value: deferredValue(10) }, { dataId: { visit }, config: { clip: { nSigma: 2 } } });
  const [first, again, other] = await Promise.all([run(1), run(1), run(2)]);
  assert.is(Math.floor(first.outputs.result), 20);
  assert.is(first.outputs.result, again.outputs.result);
  assert.is.not(first.outputs.result, other.outputs.result);
  assert.equal(first.log, [{ level: "info", message: "clip: clipping" }]);
});

test("a misspelt option of a task, a connection or a field is refused", () => {
  const define = (more) => () => defineTask({ doc: "Sums.", dimensions: ["visit"], ...more });
  const values = { datasetType: "a", storageClass: "Json" };
  assert.throws(define({ input: { values } }), /no option "input". Did you mean "inputs"/);
  assert.throws(define({ inputs: { values: { ...values, mutliple: true } } }), /"values" .* "multiple"/);
  assert.throws(define({ outputs: { values: { ...values, dimension: [] } } }), /"values" .* "dimensions"/);
  assert.throws(define({ resources: { memoryGb: 2 } }), /"memoryMb"/);
  assert.throws(() => field.number({ doc: "Size.", default: 1, units: "pixel" }), /"Size." .* "unit"/);
});

test.run();
