import { Random } from "@skyloom/base";
import { Butler } from "@skyloom/butler";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { onBothRegistries } from "#test/postgres";
import { span, storedFiles, surveyButler } from "./support.ts";

const both = onBothRegistries(test);
const at = (visit: number) => ({ instrument: "Cam", visit, detector: 0 });

async function twoRuns(registry) {
  const butler = await surveyButler(registry);
  for (const visit of [1, 2, 3]) await butler.put("stats", at(visit), `old ${visit}`, { run: "old" });
  await butler.put("stats", at(2), "new 2", { run: "new" });
  await butler.collections.prepend("main", ["new", "old"]);
  const list = async (query = {}) =>
    (await butler.queryDatasets("stats", query)).map(({ dataId, run }) => `${run} ${dataId.visit}`);
  return { butler, list };
}

both("a search is find-first, and can show what is shadowed", async (registry) => {
  const { butler, list } = await twoRuns(registry);
  assert.equal(await list(), ["old 1", "new 2", "old 3"]);
  assert.equal(await list({ findFirst: false }), ["old 1", "new 2", "old 2", "old 3"]);
  assert.equal(await list({ collections: ["ol?", "new"], where: "band = 'r'" }), ["old 2"]);
  assert.equal(await list({ where: "run = 'new'" }), ["new 2"]);
  assert.equal(await list({ where: "tract = 0 AND exposure > 1" }), ["new 2"]);
  assert.equal(await list({ orderBy: ["-visit.exposure_time"], limit: 2 }), ["old 3", "new 2"]);
  const exposures = await butler.queryDataIds(["exposure"], { datasets: ["stats"], collections: "new" });
  assert.equal(
    exposures.map(({ exposure }) => exposure),
    [2],
  );
  await butler.registerDatasetType({ name: "raw", dimensions: ["exposure"], storageClass: "Json" });
  for (const exposure of [3, 4]) await butler.put("raw", { exposure }, 0);
  assert.equal(
    (await butler.queryDataIds(["visit"], { datasets: ["raw", "stats"] })).map(({ visit }) => visit),
    [3],
  );
  await assertRefused(() => list({ collections: "nwe" }), 'Did you mean "new"?');
});

both("a tombstone hides older datasets, and reuse shares a file", async (registry) => {
  const { butler, list } = await twoRuns(registry);
  const reused = await butler.findDataset("stats", at(3));
  await butler.commit({
    run: "newest",
    datasets: [reused],
    tombstones: [1, 2].map((visit) => ({ datasetType: "stats", dataId: at(visit) })),
  });
  await butler.collections.prepend("main", ["newest"]);
  assert.equal([await list(), await list({ limit: 1 })], [["newest 3"], ["newest 3"]]);
  assert.is((await butler.findDataset("stats", at(3))).path, reused.path);
  assert.is(storedFiles(butler).length, 4);
  await assertRefused(() => butler.get("stats", at(1)), "latest quantum");
  assert.equal(
    (await butler.queryTombstones("stats")).map(({ dataId }) => dataId.visit),
    [1, 2],
  );
  assert.is(await butler.get("stats", at(1), { collections: "old" }), "old 1");
});

both("chains nest, refuse cycles, and are seen at once by another Butler", async (registry) => {
  const { butler } = await twoRuns(registry);
  const other = await Butler.open(butler.root);
  assert.is(await other.get("stats", at(2)), "new 2");
  await butler.collections.setChain("inner", ["old"]);
  await butler.collections.prepend("main", ["inner"]);
  assert.is(await other.get("stats", at(2)), "old 2");
  assert.equal(
    (await other.collections.flatten("main")).map(({ name }) => name),
    ["old", "new"],
  );
  await assertRefused(() => butler.collections.setChain("inner", ["main"]), "would hold itself");
  await assertRefused(() => butler.collections.setChain("old", []), "is a run, not a chain");
  await assertRefused(() => butler.collections.register("a,b", "run"), "no comma");
  await assertRefused(() => butler.collections.remove("old"), "--run old");
  await assertRefused(() => butler.collections.remove("inputs"), "cannot be removed");
  await butler.collections.remove("inner");
  assert.equal((await other.collections.find("main")).children, ["new", "old", "inputs"]);
  const names = await Promise.all(
    [butler, other, butler, other].map(({ collections }) => collections.createRun("try")),
  );
  assert.equal(names.sort(), ["try", "try-2", "try-3", "try-4"]);
});

both("a tagged set holds one dataset for each data ID", async (registry) => {
  const { butler, list } = await twoRuns(registry);
  await butler.collections.tag("best", await butler.queryDatasets("stats", { collections: "old", where: "visit < 3" }));
  await butler.collections.tag("best", await butler.queryDatasets("stats", { collections: "new" }));
  assert.equal(await list({ collections: "best" }), ["old 1", "new 2"]);
  assert.equal(await list({ collections: ["best", "old"], findFirst: false }), ["old 1", "new 2", "old 2", "old 3"]);
  await butler.collections.untag("best", [await butler.findDataset("stats", at(1), { collections: "best" })]);
  assert.equal(await list({ collections: "best" }), ["new 2"]);
});

async function withBiases(registry) {
  const butler = await surveyButler(registry, { collections: ["calibs", "masters"] });
  await butler.registerDatasetType({ name: "bias", dimensions: ["detector", "day_obs"], storageClass: "Json" });
  const biases = [];
  for (const night of [1, 2, 3])
    biases.push(await butler.put("bias", { detector: 0, day_obs: 20240100 + night }, night, { run: "masters" }));
  return { butler, biases };
}

both("a calibration is found by an exposure's time, in half-open ranges", async (registry) => {
  const { butler, biases } = await withBiases(registry);
  await butler.collections.certify("calibs", [biases[0]], span(null, "2024-01-03"));
  await butler.collections.certify("calibs", [biases[1]], span("2024-01-03", "2024-01-04"));
  await butler.collections.certify("calibs", [biases[1]], span("2024-01-03", "2024-01-04"));
  assert.is(await butler.get("bias", { detector: 0, exposure: 2 }), 1);
  assert.is(await butler.get("bias", { detector: 0, visit: 3 }), 2);
  assert.is(await butler.get("bias", { detector: 0 }, { time: "2024-01-03" }), 2);
  assert.is(await butler.get("bias", { detector: 0 }, { time: "2024-01-02 23:59:59.999" }), 1);
  assert.is(await butler.get("bias", { day_obs: 20240103 }), 3);
  await assertRefused(() => butler.get("bias", { detector: 0, exposure: 4 }), "None is valid at 2024-01-04");
  assert.is(await butler.findDataset("bias", { detector: 1, exposure: 2 }), undefined);
  await assertRefused(
    () => butler.collections.certify("calibs", [biases[2]], span("2024-01-03 23:59", null)),
    "two of bias",
    "overlaps [2024-01-03T00:00:00",
  );
  await assertRefused(() => butler.collections.certify("other", biases, span(null, null)), "two of bias");
  await assertRefused(
    () => butler.collections.certify("calibs", [biases[2]], span("2025-01-01", "2025-01-01")),
    "empty",
  );
  assert.is(await butler.collections.find("other"), undefined);
});

both("a certified dataset does not answer out of its range through its run", async (registry) => {
  const butler = await surveyButler(registry, { collections: ["calibs", "masters"] });
  await butler.registerDatasetType({ name: "defects", dimensions: ["detector"], storageClass: "Json" });
  const dated = await butler.put("defects", { detector: 0 }, "dated", { run: "masters" });
  await butler.put("defects", { detector: 1 }, "timeless", { run: "masters" });
  await butler.collections.certify("calibs", [dated], span("2024-01-02", null));
  assert.is(await butler.findDataset("defects", { detector: 0, exposure: 1 }), undefined);
  assert.is(await butler.get("defects", { detector: 1, exposure: 1 }), "timeless");
});

both("random certifying and decertifying agree with a calendar", async (registry) => {
  const random = new Random("calendar");
  const { butler, biases } = await withBiases(registry);
  await butler.collections.register("calibs", "calibration");
  const calendar = Array(30).fill(undefined);
  const days = calendar.map((_, day) => ({ dataId: biases[0].dataId, timespan: { beginMjdTai: day, endMjdTai: day } }));
  for (let step = 0; step < 60; step++) {
    const begin = random.integer(25);
    const range = { beginMjdTai: begin, endMjdTai: begin + 1 + random.integer(5) };
    const bias = step % 3 ? random.pick(biases) : undefined;
    const isTaken = calendar.slice(begin, range.endMjdTai).some(Boolean);
    if (!bias) await butler.collections.decertify("calibs", "bias", range);
    else await butler.collections.certify("calibs", [bias], range).catch(() => assert.ok(isTaken));
    if (!bias || !isTaken) calendar.fill(bias?.id, begin, range.endMjdTai);
    assert.equal(
      (await butler.findCalibrations("bias", days)).map((found) => found?.id),
      calendar,
    );
  }
  await butler.collections.replaceCertifications("calibs", "bias", [
    { dataset: biases[2], validity: span(null, null) },
  ]);
  assert.equal(await butler.queryCertifications("bias"), [
    { dataset: biases[2], collection: "calibs", validity: span(null, null) },
  ]);
});

test.run();
