import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { assertIngested, assertSums, ingestArgs, makeRepo, PIPELINE, rawFiles } from "./support.ts";

const VISITS = 8;

// The disk is a small tmpfs. This file runs itself again in a mount namespace of its own, which takes the disk with it.
const UNSHARE = ["--map-root-user", "--mount"];
const disk = process.env.SKYLOOM_TEST_DISK;
if (disk) execFileSync("mount", ["-t", "tmpfs", "-o", "size=16m", "tmpfs", disk]);
else if (spawnSync("unshare", [...UNSHARE, "mount", "-t", "tmpfs", "tmpfs", scratchFolder()]).status === 0) {
  const env = { ...process.env, SKYLOOM_TEST_DISK: scratchFolder() };
  const again = [process.execPath, ...process.execArgv, process.argv[1]];
  process.exit(spawnSync("unshare", [...UNSHARE, ...again], { env, stdio: "inherit" }).status ?? 1);
}
const withDisk = needing(test, disk !== undefined, "a mount namespace");

/** Runs a command with only so much room, which must fail clearly and leave the repo readable and sound. */
function failOnFullDisk(args: string[], root: string, freeKb: number) {
  const filler = join(disk, "filler");
  const { bavail, bsize } = statfsSync(disk);
  writeFileSync(filler, Buffer.alloc(bavail * bsize - 1024 * freeKb));
  const { status, stdout, stderr } = trySkyloom(args);
  assert.ok(status === 1 || status === 2, `with ${freeKb} kB free, the status is ${status}`);
  assert.match(stdout + stderr, "the disk is full");
  assert.not.match(stderr, /\n\s+at |fault in skyloom/);
  skyloom("verify", root);
  rmSync(filler);
}

withDisk("an ingest onto a full disk fails clearly, and the same command finishes it later", async () => {
  const pattern = rawFiles(VISITS);
  for (const freeKb of [0, 32, 80, 140]) {
    const root = await makeRepo({ root: join(disk, "repo") });
    failOnFullDisk(ingestArgs(root, pattern), root, freeKb);
    skyloom(...ingestArgs(root, pattern));
    await assertIngested(root, VISITS);
    rmSync(root, { recursive: true });
  }
});

withDisk("a run on a full disk fails clearly, and the same command finishes it later", async () => {
  for (const freeKb of [0, 60, 200, 340]) {
    const root = await makeRepo({ root: join(disk, "repo"), visits: VISITS });
    const args = ["run", root, PIPELINE, "-j", "1"];
    failOnFullDisk(args, root, freeKb);
    assert.is(skyloomJson(...args).failed, 0);
    await assertSums(root, VISITS);
    rmSync(root, { recursive: true });
  }
});

withDisk("a repo on a read-only file system can be read", async () => {
  const root = join(disk, "view");
  mkdirSync(root);
  execFileSync("mount", ["--bind", "-o", "ro", await makeRepo({ root: join(disk, "repo"), visits: 1 }), root]);
  assert.equal(skyloomJson("get", root, "raw_dict", "detector=2"), { value: 2 });
  assert.match(trySkyloom(["collection", "chain", root, "new", "main"]).stderr, "the repo is read-only");
});

test.run();
