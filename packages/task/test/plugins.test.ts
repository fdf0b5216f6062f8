import { rmSync } from "node:fs";
import {
  configureTask,
  construct,
  restoreTask,
  runTask,
  Task,
  TaskLoader,
  TaskRegistry,
  taskIdentity,
} from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { pluginHost } from "#test/plugin-host";
import { scratchFolder } from "#test/scratch";

const pickers = new TaskRegistry("picker", { first: class extends Task {} });
const host = pluginHost({}, { pickers });

const FILES = {
  "tasks.ts": `import { defineTask, field, pickers, Task } from "skyloom";
    import { double, triple } from "./lib/maths.js";
    import constants from "./constants.json";
    import { shout } from "shouter";
    class Step extends Task { run() { return 1; } }
    export class OtherStep extends Task { run() { return 100; } }
    export const A = defineTask({
      doc: "A.", dimensions: [], outputs: { out: { datasetType: "a", storageClass: "Text" } },
      config: {
        step: Step.makeField("Step."), pick: pickers.makeField("Pick.", "first"),
        limit: field.number({ default: Infinity, doc: "" }), table: field.file({ default: null, doc: "" }),
        chatty: field.boolean({ default: false, affectsResult: false, doc: "" }),
        old: field.number({ default: 1, deprecated: "It is not needed.", doc: "" }),
      },
      run: (_, { subtasks }) => ({ out: double(constants.k as number) + subtasks.step.run() }),
    });
    export const B = defineTask({ doc: "B.", dimensions: [], run: () => ({ out: shout(\`\${triple(1)}
x\`) }) });`,
  "lib/maths.ts": "export const double = (x: number) => 2 * x;\nexport function triple(x: number) { return 3 * x; }",
  "constants.json": '{ "k": 5 }',
  "picker.mjs":
    'import { pickers, Task } from "skyloom"; pickers.register("mine", class extends Task { run() { return 1; } });',
  "storage.js": 'export const text = { name: "Text", extension: ".txt", read: String, write: (value) => value + "!" };',
  "table.txt": "1 2 3",
  "node_modules/shouter/package.json": '{ "name": "shouter", "version": "1.0.0", "type": "module", "main": "i.js" }',
  "node_modules/shouter/i.js": "export const shout = (text) => text.toUpperCase();",
};

function edited(file, from, to) {
  assert.ok(FILES[file].includes(from));
  return { ...FILES, [file]: FILES[file].replace(from, to) };
}

async function configured(files, name, values = {}) {
  const origin = { where: "p.yaml:1", folder: scratchFolder(files) };
  const loader = new TaskLoader(host);
  for (const plugin of ["./picker.mjs", "./storage.js"]) await loader.loadPlugin(plugin, origin);
  const task = await configureTask(loader, await loader.loadTask(`./tasks.ts#${name}`, origin), [
    { path: "", value: values, origin: () => origin },
  ]);
  return { loader, task, folder: origin.folder, identity: JSON.stringify(await taskIdentity(loader, task)) };
}

async function changedTasks(files, values) {
  const changed = [];
  for (const name of ["A", "B"]) {
    const own = name === "A" ? values : {};
    if ((await configured(FILES, name, own)).identity !== (await configured(files, name, own)).identity)
      changed.push(name);
  }
  return changed.join();
}

test("a TypeScript plugin runs with its local imports, JSON and libraries", async () => {
  assert.is((await runTask((await configured(FILES, "A")).task.taskClass, {})).outputs.out, 11);
  const { task, loader } = await configured(FILES, "B");
  assert.is((await runTask(task.taskClass, {})).outputs.out, "3\nX");
  assert.equal(loader.packageVersions(), { shouter: "1.0.0" });
});

test("comments, types, layout and the folder do not count as code", async () => {
  assert.is(await changedTasks(FILES), "");
  assert.is(
    await changedTasks(edited("tasks.ts", "config: {", "// unlike B, uses no triple\n\n config: { /* B */")),
    "",
  );
  assert.is(await changedTasks(edited("lib/maths.ts", "(x: number) =>", "(\n  x: 1 | 2,\n): number =>")), "");
});

test("an edit changes just the tasks that can reach it", async () => {
  assert.is(await changedTasks(edited("lib/maths.ts", "2 * x", "2.5 * x")), "A");
  assert.is(await changedTasks(edited("lib/maths.ts", "3 * x", "4 * x")), "B");
  assert.is(await changedTasks(edited("storage.js", '"!"', '"?"')), "A");
  assert.is(await changedTasks(edited("constants.json", "5", "6")), "A");
  assert.is(await changedTasks(edited("tasks.ts", "return 1;", "return 2;")), "A");
  assert.is(await changedTasks(edited("tasks.ts", "\nx`", "\ny`")), "B");
  assert.is(await changedTasks(edited("node_modules/shouter/package.json", "1.0.0", "1.0.1")), "B");
});

test("code that acts as the file loads counts for every task", async () => {
  for (const action of [
    "constants.k = 6;",
    "const unused = Object.assign(constants, { k: 6 });",
    "let a = 1, b = (constants.k = 6);",
  ]) {
    assert.is(await changedTasks(edited("tasks.ts", "class Step", `${action} class Step`)), "A,B");
  }
});

test("targets, registry entries and files count only while they are in use", async () => {
  const cases = [
    [edited("tasks.ts", "return 100", "return 200"), { "step.target": "./tasks.ts#OtherStep" }],
    [edited("picker.mjs", "return 1", "return 2"), { "pick.name": "mine" }],
    [edited("table.txt", "3", "4"), { table: "table.txt" }],
  ];
  for (const [files, values] of cases) {
    assert.is(await changedTasks(files), "");
    assert.is(await changedTasks(files, values), "A");
    assert.is(await changedTasks(FILES, values), "");
  }
});

test("settings that cannot change a product are left out of the identity", async () => {
  const { identity, task } = await configured(FILES, "A", { chatty: true, old: 5, "connections.out": "z" });
  assert.is(identity, (await configured(FILES, "A")).identity);
  assert.equal(task.warnings, ["p.yaml:1: old has no effect. It is not needed."]);
});

test("a worker rebuilds the task from JSON, with the code as it was when planned", async () => {
  const { loader, task, folder } = await configured(FILES, "A", {
    "step.target": "./tasks.ts#OtherStep",
    "pick.name": "mine",
  });
  const { snapshot, spec } = JSON.parse(JSON.stringify({ snapshot: loader.snapshot(), spec: task.spec }));
  for (const file of ["tasks.ts", "lib", "picker.mjs"]) rmSync(`${folder}/${file}`, { recursive: true });
  const restored = await restoreTask(await TaskLoader.restore(host, snapshot), spec);
  assert.is(restored.config.limit, Infinity);
  assert.is(construct(restored.taskClass, { config: restored.config }).subtasks.step.run(), 100);
});

test("a faulty plugin is refused with its file and line", async () => {
  const refused = (text, ...patterns) =>
    assertRefused(
      () => new TaskLoader(host).loadTask(`${scratchFolder({ "bad one.ts": text })}/bad one.ts#T`),
      ...patterns,
    );
  await refused("\nconst = 1;", /bad one.ts:2/, /does not compile/);
  await refused("type A = 1;\n\nthrow new Error('no');", /bad one.ts:3/, /failed as it loaded: no/);
  await refused('import "./gone.ts";', /bad one.ts:1/, /Cannot find ".\/gone.ts"/);
  await refused('import "skyloom/sceince";', /no module "skyloom\/sceince"/);
  await refused("await 1;", /bad one.ts:1/, /await outside a function/);
  await refused("export const T = 3;", /exports no task named "T"/);
  await assertRefused(() => new TaskLoader(host).loadTask("absent-package#T"), /no file or installed package/);
});

test.run();
