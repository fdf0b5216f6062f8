import {
  appendFileSync,
  existsSync,
  lstatSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, relative } from "node:path";
import { Butler } from "@skyloom/butler";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { onBothRegistries } from "#test/postgres";
import { scratchFolder } from "#test/scratch";
import { newButler, produce, storedFiles, surveyButler } from "./support.ts";

const both = onBothRegistries(test);

both("get takes any data ID that names one dataset", async (registry) => {
  const butler = await surveyButler(registry);
  for (const visit of [1, 2])
    for (const detector of [0, 1]) await butler.put("stats", { visit, detector }, [visit, detector]);
  const names = [
    { instrument: "Cam", visit: 2, detector: 1 },
    { visit: "2", ccd: 1n },
    { band: "r", detector: "S01" },
    { day_obs: 20240102, filter: "Cam-R", detector: 1 },
    { "exposure.obs_id": "C2", detector: 1 },
  ];
  for (const dataId of names) assert.equal(await butler.get("stats", dataId), [2, 1]);
  const { dataId, run, path } = await butler.findDataset("stats", names[0]);
  assert.equal(dataId, { ...names[0], day_obs: 20240102, physical_filter: "Cam-R", band: "r" });
  assert.equal([run, readFileSync(path, "utf8")], ["put", "[2,1]\n"]);
  await assertRefused(() => butler.get("stats", { visit: 2 }), "more than one stats", "Add detector");
  await assertRefused(
    () => butler.get("stats", { visit: 2, detector: 1, band: "g" }),
    "there is no stats",
    "band = 'g'  <- nothing",
  );
  await assertRefused(() => butler.get("stats", { vist: 2 }), 'Did you mean "visit"?');
  await assertRefused(() => butler.get("stat", {}), 'Did you mean "stats"?');
  await assertRefused(() => butler.put("stats", { visit: 9, detector: 0 }, 1), "no visit with instrument=Cam visit=9");
});

both("the older Butler's coadd data IDs work", async (registry) => {
  const butler = await surveyButler(registry);
  await butler.registerDatasetType({ name: "forced", dimensions: ["patch", "band"], storageClass: "Json" });
  await butler.registerDatasetType({ name: "ref", dimensions: ["patch"], storageClass: "Json" });
  for (const patch of [1, 2]) {
    for (const band of ["g", "r"]) await butler.put("forced", { tract: 0, patch, band }, `${patch}${band}`);
    await butler.put("ref", { tract: 0, patch: `${patch},1` }, patch);
  }
  assert.is(await butler.get("forced", { filter: "Cam-R", tract: 0, patch: "2,1" }), "2r");
  assert.is(await butler.get("forced", { filter: "g", tract: 0, patch: "1,1" }), "1g");
  assert.is(await butler.get("ref", { filter: "Cam-R^Cam-G", tract: 0, patch: "2,1" }), 2);
});

both("a dataset never changes, and a refused put leaves no file", async (registry) => {
  const butler = await surveyButler(registry, { run: "mine" });
  const dataId = { visit: 1, detector: 0 };
  const value = { nan: Number.NaN, low: -Infinity, text: 'NaN "Infinity"' };
  const first = await butler.put("stats", dataId, value);
  assert.equal(await butler.put("stats", dataId, value), first);
  await assertRefused(() => butler.put("stats", dataId, 2), 'the run "mine" already has another stats');
  await assertRefused(() => butler.put("stats", dataId, { id: 1n }), 'BigInt at "id"');
  assert.equal(await butler.get("stats", dataId), value);
  assert.is(storedFiles(butler).length, 1);
  await assertRefused(
    () => butler.registerDatasetType({ name: "stats", dimensions: ["visit"], storageClass: "Json" }),
    "is Json with (instrument, visit, detector)",
  );
  rmSync(first.path);
  await assertRefused(() => butler.get("stats", dataId), "file is missing");
  await assertRefused(() => butler.commit({ run: "other", datasets: [first] }), "deleted or changed");
  assert.is(await butler.collections.find("other"), undefined);
});

both("components and parameters read only their part", async (registry) => {
  const pair = {
    name: "Pair",
    extension: ".txt",
    write: (words) => words.join(" "),
    read: () => assert.unreachable("the whole was read"),
    components: { head: { read: (path) => readFileSync(path, "utf8").split(" ")[0] } },
  };
  const butler = await newButler(registry);
  await butler.registerDatasetType({ name: "my_pair", dimensions: [], storageClass: pair });
  await butler.put("my_pair", {}, ["a", "b"]);
  assert.equal([await butler.get("my_pair.head"), await butler.get("my_pair_head")], ["a", "a"]);
  await assertRefused(() => butler.get("my_pair.haed"), 'Did you mean "head"?');
  await assertRefused(async () => (await Butler.open(butler.root)).get("my_pair"), '"Pair" is not known');

  await butler.registerDatasetType({ name: "stars", dimensions: [], storageClass: "Table" });
  await butler.put("stars", {}, new Table({ id: [1n, 2n], flux: { data: [3, 4], unit: "nJy" } }));
  const fluxes = await butler.get("stars", {}, { parameters: { columns: ["flux"] } });
  assert.equal(fluxes.rows(), [{ flux: 3 }, { flux: 4 }]);
  assert.is((await fluxes.toArquero()).column("flux"), fluxes.column("flux"));
  assert.is((await butler.get("stars.schema")).find("flux").unit, "nJy");
  await assertRefused(() => butler.get("stars", {}, { parameters: { colums: [] } }), 'Did you mean "columns"?');
});

both("provenance comes back as it was stored, with a long list kept once", async (registry) => {
  const butler = await newButler(registry);
  const datasets = Array.from({ length: 40 }, (_, visit) => ({ dataId: { visit }, sha256: `${visit}` }));
  const inputs = { all: { digest: "d", datasetType: "x", datasets, details: [1] } };
  const details = { log: "nul \0 and \ud800", mean: Number.NaN };
  const quanta = ["a", "b"].map((key) => ({
    run: "r",
    label: key,
    dataId: {},
    key,
    status: "failed",
    inputs,
    details,
  }));
  for (const quantum of quanta) await butler.commit({ run: "r", quanta: [quantum] });
  const stored = await butler.provenance.queryQuanta({ runs: ["r"], status: "failed" });
  assert.equal(stored, quanta);
  assert.is(stored[0].inputs.all.datasets, stored[1].inputs.all.datasets);
  assert.equal(await butler.provenance.quantaByKey(["b"]), [quanta[1]]);
});

const countFiles = () =>
  scratchFolder({ "Cam/1/0.json": "10", "Cam/1/1.json": "11", "Cam/02/0.json": "20", "Cam/1/._0.json": "" });

const ingestCounts = (butler, folder: string, more = {}) =>
  butler.ingestFiles({
    datasetType: "counts",
    pattern: `${folder}/{instrument}/{visit:02d}/{detector}.json`,
    storageClass: "Json",
    ...more,
  });

both("ingesting again changes nothing, and a changed file shadows the old one", async (registry) => {
  const [butler, folder] = [await newButler(registry), countFiles()];
  assert.equal(await ingestCounts(butler, folder), { added: 3, unchanged: 0, replaced: 0, run: "ingest/counts" });
  const before = await butler.queryDatasets("counts");
  assert.equal(
    before.map(({ dataId }) => Object.values(dataId).join()),
    ["Cam,1,0", "Cam,1,1", "Cam,2,0"],
  );
  for (const transfer of ["copy", "link", "direct"]) {
    assert.equal(await ingestCounts(butler, folder, { transfer }), { added: 0, unchanged: 3, replaced: 0 });
  }
  assert.equal(await butler.queryDatasets("counts"), before);
  for (const content of [99, 10]) {
    writeFileSync(join(folder, "Cam/1/0.json"), `${content}`);
    assert.is((await ingestCounts(butler, folder)).replaced, 1);
    assert.is(await butler.get("counts", { visit: 1, detector: 0 }), content);
  }
  assert.is(await butler.get("counts", { visit: 1, detector: 0 }, { collections: "ingest/counts-2" }), 99);
  rmSync(before[1].path);
  appendFileSync(before[2].path, "0");
  await ingestCounts(butler, folder);
  assert.ok((await butler.upkeep.verify()).ok);
});

both("each way to transfer leaves the files where it should", async (registry) => {
  const ingested = async (...transfers: string[]) => {
    const [butler, folder] = [await newButler(registry), countFiles()];
    for (const transfer of transfers) await ingestCounts(butler, folder, { transfer });
    const { ok, orphans } = await butler.upkeep.verify();
    assert.ok(ok && orphans.length === 0);
    return { source: join(folder, "Cam/1/0.json"), path: (await butler.queryDatasets("counts"))[0].path };
  };
  const [copy, link, direct] = [await ingested("copy"), await ingested("link"), await ingested("direct", "copy")];
  assert.is.not(statSync(copy.path).ino, statSync(copy.source).ino);
  assert.is(statSync(link.path).ino, statSync(link.source).ino);
  assert.is(direct.path, direct.source);
  for (const earlier of [[], ["direct"], ["link"]]) {
    const { source, path } = await ingested(...earlier, "move");
    assert.ok(!existsSync(source) && lstatSync(path).isFile());
  }
});

both("a failed ingest leaves no trace, and moves nothing", async (registry) => {
  const butler = await newButler(registry);
  const folder = scratchFolder({ "Cam/1/0.json": "1", "Cam/01/0.json": "2" });
  await assertRefused(
    () => ingestCounts(butler, folder, { transfer: "move" }),
    "01/0.json and",
    "both would be counts",
  );
  assert.equal(
    [storedFiles(butler), await butler.queryDatasetTypes(), await butler.queryRecords("visit")],
    [[], [], []],
  );
  assert.ok(existsSync(join(folder, "Cam/01/0.json")));
  await assertRefused(() => ingestCounts(butler, scratchFolder({ "Cam/x/0.json": "1" })), "x/0.json", "does not fit");
  await assertRefused(() => ingestCounts(butler, scratchFolder()), "no file matches");
  await assertRefused(() => ingestCounts(butler, folder, { storageClass: "Jsno" }), '"Jsno" is not known');
});

both("a pattern gives implied values, and works in an awkward folder", async (registry) => {
  const butler = await newButler(registry);
  const folder = scratchFolder({
    "é (1) [a]/deep/er/Cam-G_v7.json": "7",
    "é (1) [a]/Cam-R_v8.json": "8",
    "other/Cam-G_v8.json": "8",
  });
  const request = {
    datasetType: "seeing",
    storageClass: "Json",
    pattern: `${folder}/é (1) [a]/**/{filter}_v{visit}.json`,
  };
  await assertRefused(() => butler.ingestFiles(request), "--id instrument=");
  await butler.ingestFiles({ ...request, dataId: { instrument: "Cam" } });
  assert.is(await butler.get("seeing", { physical_filter: "Cam-G" }), 7);
  await assertRefused(
    () => butler.ingestFiles({ ...request, pattern: `${folder}/other/{filter}_v{visit}.json` }),
    'already "Cam-R"',
  );
  await assertRefused(
    () => butler.ingestFiles({ ...request, pattern: `${folder}/other/{band}_v{visit}.json` }),
    "band follows from physical_filter",
  );
});

both("no value or name makes a path outside the store, and none collide", async (registry) => {
  const butler = await newButler(registry);
  const values = [
    "..",
    "../../up",
    "/abs",
    "a/b",
    "a\\b",
    "a b",
    "a_b",
    "a-b",
    "A-B",
    "a.b",
    ".",
    "é",
    "è",
    "\n",
    "-",
    "x".repeat(255),
    `${"x".repeat(254)}y`,
  ];
  await butler.insertRecords({ instrument: values.map((name) => ({ name })) });
  await butler.registerDatasetType({ name: "note", dimensions: ["instrument", "band"], storageClass: "Json" });
  const paths = new Set();
  for (const value of values) {
    const { path } = await butler.put("note", { instrument: value, band: value }, "same", { run: "../../run" });
    assert.match(relative(butler.root, path), /^datasets\/note\/[\w-]+\/[\w-]+\.json$/);
    paths.add(path.toLowerCase());
  }
  assert.is(paths.size, values.length);
  const found = await butler.queryDatasets("note", { collections: "../../run" });
  assert.equal(
    found.map(({ dataId }) => dataId.band),
    values.toSorted(),
  );
  for (const band of ["", "a\0b", "x".repeat(257)])
    await assertRefused(() => butler.put("note", { instrument: ".", band }, 1), "band");
  await assertRefused(
    () => butler.registerDatasetType({ name: "../x", dimensions: [], storageClass: "Json" }),
    "cannot be the name",
  );
});

const LAB = `dimensions:
  sample: { type: string, fields: { tissue: string } }
  lane: { type: integer, requires: [sample] }
`;

both("a repo has dimensions of its own, and can gain more", async (registry) => {
  const folder = scratchFolder({ "lab.yaml": LAB, "s1/1.json": "1", "s2/1.json": "2" });
  const butler = await newButler(registry, { dimensionsFile: join(folder, "lab.yaml") });
  await butler.ingestFiles({ datasetType: "reads", pattern: `${folder}/{sample}/{lane}.json`, storageClass: "Json" });
  await butler.insertRecords({ sample: [{ name: "s2", tissue: "liver" }] });
  assert.is(await butler.get("reads", { "sample.tissue": "liver" }), 2);
  await assertRefused(() => butler.queryDataIds(["visit"]), "Choose from: sample, lane.");

  const path = join(butler.root, "dimensions.yaml");
  writeFileSync(path, `${LAB.replace("tissue: string", "age: float, tissue: string")}  batch: { type: integer }\n`);
  const grown = await Butler.open(butler.root);
  await produce(grown, "run", "total", { batch: 3 }, await grown.queryDatasets("reads"));
  assert.equal(await grown.queryRecords("sample", { where: "age IS NULL", orderBy: ["tissue"], limit: 1 }), [
    { name: "s2", age: null, tissue: "liver" },
  ]);
  assert.is(await butler.get("reads", { sample: "s1" }), 1);
  writeFileSync(path, LAB);
  await assertRefused(() => Butler.open(butler.root), "sample was changed");
});

test("a fault in a dimensions file is named with its line, and makes no repo", async () => {
  const cases = {
    "  a: { type: text }": /:4: "text" is not a type/,
    "  a: { type: string, requires: [sampel] }": /:4: .*Did you mean "sample"/s,
    "  a: { type: string, implies: [lane] }": /:4: a implies lane, so it must require sample/,
    "  a: { typ: string }": /Did you mean "type"/,
    "  Lane: { type: string }": /"lane" is used twice/,
    "  a b: { type: string }": /cannot be used as a name/,
  };
  for (const [line, message] of Object.entries(cases)) {
    const folder = scratchFolder({ "lab.yaml": LAB + line });
    await assertRefused(
      () => Butler.create(join(folder, "repo"), { dimensionsFile: join(folder, "lab.yaml") }),
      message,
    );
    assert.not.ok(existsSync(join(folder, "repo")));
  }
});

test("a path that is not the repo is explained", async () => {
  const { root } = await newButler();
  const folder = scratchFolder({ "pipeline.yaml": "", "datasets/mine.txt": "" });
  symlinkSync(root, join(folder, "link"));
  await (await Butler.open(join(folder, "link"))).close();
  await assertRefused(() => Butler.open(join(folder, "nothing")), "does not exist", "skyloom init");
  await assertRefused(() => Butler.open(folder), "has no skyloom.yaml");
  await assertRefused(() => Butler.open(join(folder, "pipeline.yaml")), "a file, not a repo");
  await assertRefused(() => Butler.open(join(root, "skyloom.yaml")), `Name its folder: ${root}`);
  await assertRefused(() => Butler.create(root), "already a repo");
  await assertRefused(() => Butler.create(folder), 'already has "datasets"');
  assert.ok(existsSync(join(folder, "datasets/mine.txt")));
  await assertRefused(() => Butler.open(scratchFolder({ "skyloom.yaml": "registry: gone.db" })), "registry is missing");
  await assertRefused(
    () => Butler.open(scratchFolder({ "skyloom.yaml": "registry: x", x: "plain text ".repeat(20) })),
    "not a skyloom registry",
  );
  appendFileSync(join(root, "skyloom.yaml"), "plugin: x\n");
  await assertRefused(() => Butler.open(root), 'Did you mean "plugins"?');
});

test.run();
