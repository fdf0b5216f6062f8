import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { scratchFolder } from "#test/scratch";
import { assertSums, makeRepo, PIPELINE } from "./support.ts";

function assertFails(status: number, args: string[], text: string, options = {}) {
  const result = trySkyloom(args, options);
  assert.equal(
    [result.status, (result.stdout + result.stderr).includes(text)],
    [status, true],
    result.stdout + result.stderr,
  );
}

test("query prints data IDs and datasets, and says what is shadowed or why nothing is left", async () => {
  const root = await makeRepo({ visits: 3 });
  const ids = skyloomJson(
    "query",
    "data-ids",
    root,
    "visit",
    "ccd",
    "--id",
    "visit=0^2",
    "ccd=1..5",
    "--where",
    "visit > :v",
    "--bind",
    '{"v": 0}',
  );
  assert.equal(
    ids,
    [1, 2].map((detector) => ({ instrument: "Cam", visit: 2, detector })),
  );
  const runs = ["2", "3"].map(
    (factor) => skyloomJson("run", root, PIPELINE, "-j", "1", "-c", `b:factor=${factor}`).run,
  );
  const [front, behind] = skyloomJson("query", "datasets", root, "c_*", "--all", "--id", "visit=1");
  assert.equal(Object.keys(front), ["datasetType", "dataId", "run", "path", "sha256"]);
  assert.equal([front.run, behind.run, behind.shadowedBy], [runs[1], runs[0], runs[1]]);
  assert.equal(JSON.parse(readFileSync(front.path, "utf8")), { value: 99 });
  const empty = trySkyloom(["query", "data-ids", root, "visit", "--where", "visit < 2 AND visit = 2", "--json"]);
  assert.equal([empty.status, empty.stdout, empty.stderr.includes("visit = 2  <- nothing is left")], [0, "[]\n", true]);
  assertFails(2, ["query", "data-ids", root, "visit", "--bind", "[1]"], "JSON object");
});

test("verify fails on a lost or altered file, and a run remakes it", async () => {
  const root = await makeRepo({ visits: 2 });
  skyloom("run", root, PIPELINE, "-j", "1");
  const [lost, altered] = skyloomJson("query", "datasets", root, "c_dict");
  rmSync(lost.path);
  appendFileSync(altered.path, " ");
  assertFails(1, ["verify", root], "1 missing and 1 altered");
  assertFails(2, ["get", root, "c_dict", "visit=0"], "file is missing");
  assert.is(skyloomJson("run", root, PIPELINE, "-j", "1").executed, 2);
  await assertSums(root, 2);
});

test("remove asks first", async () => {
  const root = await makeRepo({ visits: 1 });
  const args = ["remove", root, "raw_dict", "--id", "detector=1"];
  const [, { path }] = skyloomJson("query", "datasets", root);
  assertFails(2, args, "Add --yes");
  assertFails(0, args, "Nothing was removed", { input: "n\n" });
  assertFails(0, [...args, "--dry-run", "--yes"], "1  raw_dict  in ingest/raw_dict");
  assert.ok(existsSync(path));
  assertFails(0, args, "Removed 1 dataset", { input: "y\n" });
  assert.not.ok(existsSync(path));
});

test("get prints a table, converts it, and reads a plugin's storage class", async () => {
  const plugin = `import { readFileSync } from "node:fs";
    export const words = { name: "Words", extension: ".txt", write: (list) => list.join(" "), read: (path) => readFileSync(path, "utf8").split(" ") };`;
  const folder = scratchFolder({ "g.csv": "id,flux\n9007199254740993,1.5\n", "g.txt": "a b", "words.ts": plugin });
  const root = await makeRepo();
  skyloom("ingest", "files", root, "stars", join(folder, "{band}.csv"), "--storage-class", "Table");
  assert.is(skyloom("get", root, "stars", "band=g"), "id                flux\n9007199254740993   1.5\n");
  assert.equal(skyloomJson("get", root, "stars", "--columns", "flux"), [{ flux: 1.5 }]);
  skyloom("get", root, "stars", "--to", join(folder, "g.fits"));
  assert.ok(readFileSync(join(folder, "g.fits"), "latin1").includes("BINTABLE"));

  skyloom(
    "ingest",
    "files",
    root,
    "note",
    join(folder, "{band}.txt"),
    "--storage-class",
    "Words",
    "--plugin",
    join(folder, "words.ts"),
  );
  assertFails(2, ["get", root, "note"], "under `plugins`");
  writeFileSync(join(root, "skyloom.yaml"), `plugins: [${JSON.stringify(join(folder, "words.ts"))}]`);
  assert.equal(skyloomJson("get", root, "note"), ["a", "b"]);
  assertFails(2, ["get", root, "note", "--to", join(folder, "note.fits")], ".txt or .json");
});

test("the Butler page's examples run: calibrations, exchange, and a pipeline with no astronomy", () => {
  const printed = runDocExamples("docs/butler.md");
  for (const text of ['{"gain":1.9}', '{"gain":2.1}', '{"reads":70}', "all are sound", "1 ingest/counts 7"])
    assert.match(printed, text);
});

test.run();
