import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trySkyloom } from "#test/cli";
import { countsOf, ingestJson, newRepo, pipelineFile, run, visitRecord } from "./support.ts";

const SEEDS = process.env.SKYLOOM_TEST_SEEDS?.split(",") ?? ["1", "2"];
const STEPS = 12;
const TYPES = ["a_dict", "b_dict", "c_dict"];
const SELECTIONS = [
  { where: undefined, has: () => true },
  { where: "visit = 1", has: ({ visit }) => visit === 1 },
  { where: "visit > 1 AND detector = 0", has: ({ visit, detector }) => visit > 1 && detector === 0 },
];

const firstState = () => ({
  factor: 1,
  modulus: 2,
  firstOffset: 0,
  lastOffset: 0,
  remark: 0,
  selection: SELECTIONS[0],
  exposureTimes: { 1: 0, 2: 0, 3: 0 },
  raws: [1, 2].flatMap((visit) => [0, 1].map((detector) => ({ visit, detector, value: visit + detector }))),
});

const EDITS = {
  config: (state, random) => Object.assign(state, { factor: random.pick([1, 2, 3]) }),
  failingConfig: (state, random) => Object.assign(state, { modulus: random.pick([0, 2, 3]) }),
  code: (state, random) => Object.assign(state, { [random.pick(["firstOffset", "lastOffset"])]: random.integer(3) }),
  comment: (state) => state.remark++,
  where: (state, random) => Object.assign(state, { selection: random.pick([SELECTIONS[0], ...SELECTIONS]) }),
  record: (state, random) => Object.assign(state.exposureTimes, { [1 + random.integer(2)]: random.integer(3) }),
  input(state, random) {
    const raw = { visit: 1 + random.integer(3), detector: random.integer(2), value: random.pick([-1, 0, 1, 2, 5]) };
    state.raws = [...state.raws.filter((old) => old.visit !== raw.visit || old.detector !== raw.detector), raw];
  },
  removal(state, random, butler) {
    const raw = random.pick(state.raws);
    if (raw.detector === 0 && raw.visit < 3) return;
    state.raws = state.raws.filter((other) => other !== raw);
    const where = `visit = ${raw.visit} AND detector = ${raw.detector}`;
    // Each removal uncovers the version before it.
    const remove = () => trySkyloom(["remove", butler.root, "raw_dict", "--where", where, "--yes"]);
    return (async () => {
      while ((await butler.queryDatasets("raw_dict", { where })).length > 0) assert.is(remove().status, 0);
    })();
  },
};

/** Makes the repo's inputs and the pipeline's files match the state. */
async function apply(state, butler, pipeline: string) {
  const entries = state.raws.map(({ value, ...dataId }) => [dataId, { value }]);
  await ingestJson(butler, "raw_dict", ["visit", "detector"], entries, {
    visit: [1, 2, 3].map((id) => visitRecord(id, { exposure_time: state.exposureTimes[id] })),
    detector: [0, 1].map((id) => ({ instrument: "Cam", id })),
  });
  const tasks = {
    a: { class: "./edited.ts#First", config: { factor: state.factor } },
    b: { class: "./edited.ts#Middle", config: { modulus: state.modulus } },
    c: "./edited.ts#Last",
  };
  writeFileSync(pipeline, `# ${state.remark}\ntasks: ${JSON.stringify(tasks)}\n`);
  const offsets = `export const FIRST_OFFSET = ${state.firstOffset};\nexport const LAST_OFFSET = ${state.lastOffset};\n`;
  writeFileSync(join(dirname(pipeline), "offsets.ts"), `${"// a remark\n".repeat(state.remark)}${offsets}`);
}

/** What must be executed, worked out with no engine: a computation that has been done once is in `done`. */
function neededWork(state, done: Set<string>) {
  const needed = { a: 0, b: 0, c: 0 };
  const compute = (label, ...dependencies) => {
    const signature = JSON.stringify([label, ...dependencies]);
    if (!done.has(signature)) needed[label]++;
    done.add(signature);
  };
  for (const visit of [1, 2, 3]) {
    const raws = state.raws.filter((raw) => raw.visit === visit && state.selection.has(raw));
    const time = state.exposureTimes[visit];
    const gathered = [];
    let isBlocked = false;
    for (const { detector, value } of raws.toSorted((x, y) => x.detector - y.detector)) {
      isBlocked ||= value < 0;
      if (value <= 0) continue;
      compute("a", visit, detector, time, state.factor, state.firstOffset, value);
      const scaled = value * state.factor + state.firstOffset + time;
      if (state.modulus === 0 && detector === 0) isBlocked = true;
      else compute("b", visit, detector, time, state.modulus, scaled);
      gathered.push([detector, scaled % (state.modulus || 7)]);
    }
    if (!isBlocked && gathered.length > 0) compute("c", visit, time, state.lastOffset, gathered);
  }
  return needed;
}

async function bytesOf(butler, where: string | undefined) {
  const bytes = {};
  for (const type of TYPES) {
    for (const { dataId, path } of await butler.queryDatasets(type, { where })) {
      bytes[`${type} ${dataId.visit} ${dataId.detector}`] = readFileSync(path, "utf8");
    }
  }
  return bytes;
}

for (const seed of SEEDS) {
  test(`after each random edit the products are a fresh repo's, and nothing needless ran: seed ${seed}`, async () => {
    const random = new Random(seed);
    const [state, done, butler, pipeline] = [firstState(), new Set<string>(), await newRepo(), pipelineFile("")];
    const story = [];
    let before = {};
    for (let step = 0; step < STEPS; step++) {
      const names = step === 0 ? [] : [0, 1].map(() => random.pick(["input", ...Object.keys(EDITS)]));
      for (const name of names) {
        await EDITS[name](state, random, butler);
        await apply(state, butler, pipeline);
      }
      await apply(state, butler, pipeline);
      story.push(names.join("+"));
      const { where, has } = state.selection;
      assert.equal(countsOf(await run(butler, pipeline, { where })), neededWork(state, done), story.join());

      const fresh = await newRepo();
      await apply(state, fresh, pipeline);
      await run(fresh, pipeline, { where });
      const [now, expected] = [await bytesOf(butler, undefined), await bytesOf(fresh, undefined)];
      const isSelected = (name) => {
        const [, visit, detector] = name.split(" ").map(Number);
        return Number.isNaN(detector)
          ? state.raws.some((raw) => raw.visit === visit && has(raw)) || !where
          : has({ visit, detector });
      };
      const part = (bytes, keep) => Object.fromEntries(Object.entries(bytes).filter(([name]) => keep(name)));
      assert.equal(part(now, isSelected), expected, story.join());
      const isOutside = (name) => !isSelected(name) && !name.startsWith("c_dict");
      assert.equal(part(now, isOutside), part(before, isOutside), story.join());
      before = now;
      await fresh.close();
      rmSync(fresh.root, { recursive: true });
    }
  });
}

test.run();
