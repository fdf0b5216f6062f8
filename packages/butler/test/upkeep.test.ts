import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Butler } from "@skyloom/butler";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { describeRepo } from "#test/describe-repo";
import { assertRefused } from "#test/errors";
import { needingPostgres, onBothRegistries, postgres } from "#test/postgres";
import { scratchFolder } from "#test/scratch";
import { connect } from "../src/registry/connect.ts";
import { migrate } from "../src/registry/migrations.ts";
import { readSettings } from "../src/repo/settings.ts";
import { newButler, produce, span, storedFiles, surveyButler } from "./support.ts";

const both = onBothRegistries(test);

/** counts -> stats for two visits, gathered into one total; with a tombstone, a tag and a certification. */
async function processed(registry, transfer = "copy") {
  const butler = await surveyButler(registry);
  const folder = scratchFolder({ "1.json": "1", "2.json": "2" });
  await butler.ingestFiles({
    datasetType: "counts",
    pattern: `${folder}/{exposure}.json`,
    storageClass: "Json",
    transfer,
  });
  const counts = await butler.queryDatasets("counts");
  const stats = [];
  for (const visit of [1, 2])
    stats.push(await produce(butler, "first", "stats", { instrument: "Cam", visit, detector: 0 }, [counts[visit - 1]]));
  await produce(butler, "second", "total", {}, Array(10).fill(stats).flat());
  await butler.commit({
    run: "second",
    tombstones: [{ datasetType: "stats", dataId: { instrument: "Cam", visit: 3, detector: 0 } }],
  });
  await butler.collections.tag("best", [stats[0]]);
  await butler.collections.certify("calibs", [counts[0]], span("2024-01-01", null));
  await butler.collections.prepend("inputs", ["best", "calibs"]);
  return { butler, counts, stats };
}

const newFolder = () => join(scratchFolder(), "export");

both("another repo imports a whole export whole, and only once", async (registry) => {
  const [{ butler }, target, folder] = [await processed(registry, "direct"), await newButler(registry), newFolder()];
  writeFileSync(join(butler.root, "instruments", "Cam.yaml"), "gain: 2\n");
  await butler.upkeep.export(folder);
  assert.is((await target.upkeep.import(folder)).datasets, 5);
  assert.equal(await target.upkeep.import(folder), { records: 0, datasets: 0, quanta: 0, warnings: [] });
  await assertRefused(() => butler.upkeep.export(folder), "not empty");
  rmSync(folder, { recursive: true });
  assert.equal(await describeRepo(target), await describeRepo(butler));
  assert.is(readFileSync(join(target.root, "instruments", "Cam.yaml"), "utf8"), "gain: 2\n");
});

both("a selection brings its provenance, and if asked its ancestors", async (registry) => {
  const { butler } = await processed(registry);
  const imported = async (options) => {
    const [target, folder] = [await newButler(registry), newFolder()];
    await butler.upkeep.export(folder, options);
    await target.upkeep.import(folder);
    return { target, ...(await describeRepo(target)) };
  };
  const one = await imported({ datasetTypes: ["stats"], where: "visit = 2" });
  assert.equal([one.datasets.length, one.quanta.length, one.runs], [1, 1, { first: { pipeline: "first" } }]);
  assert.equal((await one.target.queryDataIds(["exposure"], { where: "visit = 2" })).length, 1);
  assert.is((await imported({ datasetTypes: ["total"], includeAncestors: true })).datasets.length, 5);
  assert.is((await imported({ where: "visit = 2", includeAncestors: true })).datasets.length, 2);
});

both("an import that clashes or was altered changes nothing", async (registry) => {
  const [{ butler }, target, folder] = [await processed(registry), await surveyButler(registry), newFolder()];
  await butler.upkeep.export(folder);
  await target.put("stats", { visit: 1, detector: 0 }, "mine", { run: "first" });
  const before = await describeRepo(target);
  await assertRefused(() => target.upkeep.import(folder), 'the run "first"', "--prefix");
  assert.equal([await describeRepo(target), storedFiles(target).length], [before, 1]);
  await target.upkeep.import(folder, { prefix: "theirs/" });
  assert.is(await target.get("counts", { exposure: 2 }, { collections: "theirs/main" }), 2);
  await target.insertRecords({ visit: [{ instrument: "Cam", id: 1, exposure_time: 5 }] });
  await assertRefused(
    () => target.upkeep.import(folder, { prefix: "again/" }),
    "visit.exposure_time for instrument=Cam visit=1 is already 5",
  );
  writeFileSync(join(folder, JSON.parse(readFileSync(join(folder, "export.json"), "utf8")).datasets[0].path), "7");
  await assertRefused(() => target.upkeep.import(folder), "altered after it was exported");
});

const rubinExport = (path: string) => `description: Butler Data Repository Export
version: 1.0.2
data:
- type: associations
  collection: Cam/calib
  collection_type: CALIBRATION
  validity_ranges:
  - timespan: !lsst.daf.butler.Timespan
      begin: !butler_time/tai/iso '2020-01-01 00:00:37.000000000'
      end: null
    dataset_ids:
    - !uuid '51352db4-a47a-447c-b12d-a50b206b17cd'
- type: dimension
  element: detector
  records:
  - {instrument: Cam, id: 1, full_name: A, colour: red}
- {type: collection, collection_type: RUN, name: Cam/run, host: null}
- {type: collection, collection_type: CHAINED, name: Cam/defaults, children: [Cam/calib, Cam/run]}
- {type: dataset_type, name: gains, dimensions: [instrument, detector], storage_class: StructuredDataDict, is_calibration: true}
- type: dataset
  dataset_type: gains
  run: Cam/run
  records:
  - dataset_id:
    - !uuid '51352db4-a47a-447c-b12d-a50b206b17cd'
    data_id:
    - {instrument: Cam, detector: 1}
    path: ${path}
    formatter: lsst.daf.butler.formatters.yaml.YamlFormatter
`;

both("Rubin's export brings datasets, chains and validity ranges", async (registry) => {
  const butler = await newButler(registry);
  const folder = scratchFolder({ "export.yaml": rubinExport("Cam/run/gains.yaml"), "Cam/run/gains.yaml": "gain: 1.5" });
  assert.match((await butler.upkeep.import(join(folder, "export.yaml"))).warnings[0], "detector.colour");
  assert.equal(await butler.get("gains", { detector: "A" }, { time: "2020-01-01" }), { gain: 1.5 });
  assert.is(await butler.findDataset("gains", { detector: 1 }, { time: "2019-12-31 23:59:59" }), undefined);
  assert.equal((await butler.collections.find("inputs")).children, ["Cam/defaults"]);
});

both("an import reads nothing outside its folder, and names the line of a fault", async (registry) => {
  const butler = await newButler(registry);
  const folder = scratchFolder({ "private.yaml": "a: 1", "export/empty": "" });
  symlinkSync(folder, join(folder, "export", "link"));
  const file = join(folder, "export", "export.yaml");
  const refused = async (text: string, ...patterns) => {
    writeFileSync(file, text);
    await assertRefused(() => butler.upkeep.import(file), ...patterns);
  };
  for (const path of [
    "../private.yaml",
    `${folder}/private.yaml`,
    `file://${folder}/private.yaml`,
    "link/private.yaml",
  ]) {
    await refused(rubinExport(path), "outside");
  }
  await refused(rubinExport("gone.yaml"), "gone.yaml: no such file");
  await refused(rubinExport("empty").replace("id: 1,", "id: one,"), "export.yaml:16: detector must be a whole number");
  await refused(rubinExport("empty").replace("1.0.2", "2.0.0"), "export.yaml:2: export version 2.0.0");
  await refused("tasks: {}", "not an export");
  assert.equal([storedFiles(butler), await butler.queryRecords("detector")], [[], []]);
});

both("remove previews dependents, and keeps files that are shared or in place", async (registry) => {
  const { butler, counts, stats } = await processed(registry, "direct");
  const { upkeep } = butler;
  const inputPlan = await upkeep.planRemoval({ datasetTypes: ["counts"], where: "exposure = 1" });
  assert.equal(
    inputPlan.dependents.map(({ datasetType }) => datasetType),
    ["stats", "total"],
  );
  assert.equal(
    [inputPlan.files, inputPlan.affectedCollections],
    [{ deleted: 0, deletedBytes: 0, shared: 0, inPlace: 1 }, ["calibs"]],
  );
  await upkeep.remove(inputPlan);
  assert.ok(existsSync(counts[0].path));
  assert.is((await butler.queryDatasets("counts")).length, 1);

  await butler.commit({ run: "second", datasets: [stats[1]] });
  const runPlan = await upkeep.planRemoval({ runs: ["fir*"] });
  assert.equal(runPlan.files, { deleted: 1, deletedBytes: stats[0].size, shared: 1, inPlace: 0 });
  assert.is(await upkeep.remove(runPlan), 1);
  assert.equal(
    stats.map(({ path }) => existsSync(path)),
    [false, true],
  );
  assert.not.ok(existsSync(dirname(stats[0].path)));
  assert.equal(
    (await butler.provenance.queryQuanta({ runs: ["first"] })).map(({ key }) => key),
    [stats[1].quantumKey],
  );
  assert.is(await butler.collections.createRun("first"), "first-2");

  await upkeep.remove(await upkeep.planRemoval({ datasetTypes: ["stats"], unregister: true }));
  assert.equal(
    [await butler.findDatasetType("stats"), await butler.provenance.getRun("first")],
    [undefined, undefined],
  );
  assert.is((await butler.provenance.queryQuanta())[0].inputs.source.datasets.length, 20);
  const { ok, orphans } = await upkeep.verify();
  assert.ok(ok && orphans.length === 0);
});

both("remove takes no more than it previewed", async (registry) => {
  const { butler } = await processed(registry);
  const everything = await butler.upkeep.planRemoval({ datasetTypes: ["*"], where: "visit = 1" });
  assert.equal(
    everything.datasets.map(({ datasetType }) => datasetType),
    ["stats"],
  );
  await assertRefused(
    () => butler.upkeep.planRemoval({ datasetTypes: ["total"], where: "visit = 1" }),
    "total has nothing to do with visit",
  );
  const plan = await butler.upkeep.planRemoval({ runs: ["first"] });
  await butler.put("stats", { visit: 4, detector: 1 }, "late", { run: "first" });
  await assertRefused(() => butler.upkeep.remove(plan), "since the preview");
  assert.is((await butler.queryDatasets("stats", { collections: "first" })).length, 3);
  await assertRefused(() => butler.upkeep.planRemoval({ runs: ["main"] }), "is a chain, not a run");
});

both("verify tells missing, altered, orphaned and foreign files apart", async (registry) => {
  const { butler, counts, stats } = await processed(registry);
  const orphan = await butler.datastore.write(
    { datasetType: "lost", dataId: {}, storageClass: await butler.storageClass("Json") },
    1,
  );
  const stray = join(butler.root, "datasets", "notes", "mine.txt");
  mkdirSync(dirname(stray));
  writeFileSync(stray, "");
  const sound = await butler.upkeep.verify();
  assert.equal(
    [sound.ok, sound.fileCount, sound.orphans, sound.strays],
    [true, 5, [butler.datastore.pathOf(orphan.location)], [stray]],
  );
  rmSync(stats[0].path);
  writeFileSync(counts[1].path, "3");
  assert.equal((await butler.upkeep.verify({ quick: true })).altered, []);
  const { ok, missing, altered, sweptCount } = await butler.upkeep.verify({ sweep: true });
  assert.equal([ok, missing, altered, sweptCount], [false, [stats[0]], [counts[1]], 1]);
  assert.equal([existsSync(stray), butler.datastore.has(orphan)], [true, false]);
});

both("a migration runs once and wholly, and a newer format is refused", async (registry) => {
  const { root } = await newButler(registry);
  const db = await connect(root, (await readSettings(root)).registry);
  const addTable = (database) => database.run(database.builder.schema.createTable("added").addColumn("x", "text"));
  await assertRefused(() => migrate(db, root, [addTable, () => Butler.open("nowhere")]), "nowhere");
  await (await Butler.open(root)).close();
  await migrate(db, root, [addTable]);
  await migrate(db, root, [addTable]);
  await assertRefused(() => Butler.open(root), "has format 2", "reads formats up to 1");
});

needingPostgres(test)(
  "a SQLite repo moves to PostgreSQL whole, and its old registry takes no more writes",
  async () => {
    const [{ butler }, { address }] = [await processed(undefined), await postgres()];
    await butler.insertRecords({ detector: Array.from({ length: 10_500 }, (_, id) => ({ instrument: "Big", id })) });
    const before = await describeRepo(butler);
    await assertRefused(() => butler.upkeep.moveRegistry(address.replace(/postgres$/, "absent")), "createdb");
    const stored = await butler.upkeep.moveRegistry(address);
    await assertRefused(() => butler.collections.register("late", "run"), "has moved");
    rmSync(join(butler.root, "registry.sqlite3"));
    const moved = await Butler.open(butler.root);
    assert.equal(await describeRepo(moved), before);
    assert.is((await moved.queryDataIds(["visit", "patch"], { where: "instrument = 'Cam'" })).length, 2);
    await moved.put("total", {}, 3, { run: "third" });
    await assertRefused(() => newButler(stored), "Another repo uses this schema");
  },
);

test.run();
