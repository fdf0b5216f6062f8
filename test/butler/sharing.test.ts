import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BIN, skyloom, skyloomJson } from "#test/cli";
import { hasCommand, needing } from "#test/needs";
import { onBothRegistries } from "#test/postgres";
import { scratchFolder } from "#test/scratch";
import { assertIngested, assertSums, ingestArgs, inRepo, makeRepo, PIPELINE, rawFiles, start } from "./support.ts";

const both = onBothRegistries(test);
const VISITS = 40;
const IS_ROOT = process.getuid?.() === 0;

/** Reads whatever the repo has until `work` ends. Every dataset that a query gives must be there, and right. */
async function readDuring(root: string, work: Promise<unknown>) {
  let isDone = false;
  work.finally(() => (isDone = true));
  await inRepo(root, async (butler) => {
    while (!isDone) {
      await sleep(100);
      if (!(await butler.findDatasetType("a_dict"))) continue;
      for (const dataset of await butler.queryDatasets("a_dict", { collections: "*", where: "detector = 1" })) {
        assert.equal(await butler.read(dataset), { value: 10 * dataset.dataId.visit + 1 });
      }
    }
  });
  for (const { status, stderr } of await work) assert.is(status, 0, stderr);
}

both("four coordinators and a reader share one repo", async (registry) => {
  const root = await makeRepo({ registry, visits: VISITS });
  const run = (...options: string[]) => start("run", root, PIPELINE, "-j", "1", ...options);
  const overlapping = [run("--where", "visit < 25"), run("--where", "visit >= 15")];
  await readDuring(root, Promise.all([...overlapping, run(), run("-o", "triple", "-i", "inputs", "-c", "b:factor=3")]));
  await assertSums(root, VISITS);
  await assertSums(root, VISITS, { factor: 3, collections: "triple" });
  assert.is(skyloomJson("run", root, PIPELINE).executed, 0);
});

both("the same ingest, three times at once, adds each file once", async (registry) => {
  const [root, pattern] = [await makeRepo({ registry }), rawFiles(VISITS)];
  const results = await Promise.all([1, 2, 3].map(() => start(...ingestArgs(root, pattern), "--json")));
  assert.equal(results.map(({ stdout }) => JSON.parse(stdout).added).sort(), [0, 0, 3 * VISITS]);
  await assertIngested(root, VISITS);
});

test("a moved or copied repo works, and its runs are reused", async () => {
  const root = await makeRepo({ visits: 2 });
  skyloom("run", root, PIPELINE, "-j", "1");
  const [moved, copied] = ["moved é", "copied #?%"].map((name) => join(scratchFolder(), name));
  cpSync(root, copied, { recursive: true });
  renameSync(root, moved);
  await assertSums(moved, 2);
  assert.is(skyloomJson("run", copied, PIPELINE).executed, 0);
  assert.ok(skyloomJson("query", "datasets", copied, "c_dict")[0].path.startsWith(copied));
});

/** Permissions bind root only without its capabilities. */
function withoutRights(...args: string[]) {
  const command = [process.execPath, BIN, ...args];
  const [program, ...rest] = IS_ROOT ? ["setpriv", "--bounding-set=-all", ...command] : command;
  return spawnSync(program, rest, { encoding: "utf8" });
}

const withPermissions = needing(test, !IS_ROOT || hasCommand("setpriv"), "setpriv");

withPermissions("a repo that may not be written can be read, even with a writer's log left in it", async () => {
  const root = await makeRepo({ visits: 2 });
  const [crashed, copied] = ["crashed #1", "copied"].map((name) => join(scratchFolder(), name));
  await inRepo(root, async (butler) => {
    await butler.put("raw_dict", { visit: 0, detector: 0 }, "late", { run: "late" });
    for (const copy of [crashed, copied]) execFileSync("cp", ["-r", root, copy]);
  });
  rmSync(join(copied, "registry.sqlite3-shm"));
  const repos = [root, crashed, copied];
  execFileSync("chmod", ["-R", "a-w", ...repos]);
  try {
    for (const repo of repos) {
      const { stdout, stderr } = withoutRights("get", repo, "raw_dict", "--collections", "late");
      assert.is(stdout, '"late"\n', stderr);
      assert.match(withoutRights("remove", repo, "raw_dict", "--yes").stderr, "the repo is read-only");
    }
    assert.is(withoutRights("verify", root).status, 0);
  } finally {
    execFileSync("chmod", ["-R", "u+w", ...repos]);
  }
});

test.run();
