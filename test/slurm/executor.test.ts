import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { sha256 } from "@skyloom/base";
import glob from "fast-glob";
import { test as suite } from "uvu";
import * as assert from "uvu/assert";
import { BIN, ROOT, skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { scratchFolder } from "#test/scratch";
import { slurm, withSlurm } from "#test/slurm";
import { folderWithRawRepo } from "#test/small-repo";
import { until } from "#test/until";

const test = withSlurm(suite);
const BENCHMARK = join(ROOT, "test/engine/fixtures/benchmark");
const GATED = `imports: ${BENCHMARK}/pipeline.yaml\ntasks:\n  a:\n    class: ${ROOT}test/slurm/fixtures/gated.ts#Gated\n`;
const QUICK_SITE = "pollSeconds: 0.5\nminJobSeconds: 50\nmemoryMb: 1000\n";

/** A repo with the benchmark's raw data, in a folder whose name would be a command if a shell read it. */
function makeRepo(visits, detectors, files = {}) {
  const raws = Array.from({ length: visits * detectors }, (_, i) => [
    `raw/Cam/${1 + Math.floor(i / detectors)}/${i % detectors}.json`,
    `{"value":${i}}`,
  ]);
  const folder = scratchFolder({ ...Object.fromEntries(raws), "gated.yaml": GATED, "site.yaml": QUICK_SITE, ...files });
  const repo = join(folder, `ré po $(touch x) 'a' "b" %j;`);
  skyloom("init", repo);
  skyloom(
    "ingest",
    "files",
    repo,
    "raw_dict",
    `${folder}/raw/{instrument}/{visit}/{detector}.json`,
    "--storage-class",
    "Json",
  );
  const gate = join(folder, "gate");
  const started = () =>
    existsSync(`${gate}.started`)
      ? readFileSync(`${gate}.started`, "utf8")
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line))
      : [];
  function start(pipeline = "gated.yaml") {
    const args = [BIN, "run", repo, pipeline, "--executor", "slurm", "--site", "site.yaml", "--json"];
    const child = spawn(process.execPath, args, { cwd: folder, env: { ...process.env, GATE: gate } });
    const text = (stream) => stream.setEncoding("utf8").reduce((all, part) => all + part, "");
    const done = Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
    return {
      child,
      done: done.then(([[status], stdout, stderr]) => ({ status, stderr, summary: stdout && JSON.parse(stdout) })),
    };
  }
  const waitingJob = (visit) => until(() => started().findLast((job) => job.visit === visit && job.detector === 1)?.id);
  const sums = () =>
    skyloomJson("query", "datasets", repo, "c_dict").map(({ path }) => JSON.parse(readFileSync(path, "utf8")).value);
  return { folder, repo, start, started, waitingJob, sums, open: () => writeFileSync(gate, "") };
}

/** Job ids count up by one for each job or array element. */
const nextJobId = () => Number(slurm("sbatch", "--parsable", "--output=/dev/null", "--mem=1", "--wrap=true"));
const counts = ({ executed, reused, failed, blocked }) => [executed, reused, failed, blocked];

test("420 quanta take few jobs, and give a local run's bytes, which a local run then reuses", async () => {
  const [cluster, local] = [makeRepo(20, 10, { "site.yaml": "memoryMb: 1000" }), makeRepo(20, 10)];
  const pipeline = join(BENCHMARK, "pipeline.yaml");
  const before = nextJobId();
  const { status, summary, stderr } = await cluster.start(pipeline).done;
  assert.is(status, 0, stderr);
  const jobs = nextJobId() - before - 1;
  assert.ok(jobs >= 2 && jobs <= 40, `${jobs} jobs`);
  assert.is(summary.executed, 420);
  skyloom("run", local.repo, pipeline);
  const digests = ({ repo }) =>
    ["a_dict", "b_dict", "c_dict"].flatMap((type) =>
      skyloomJson("query", "datasets", repo, type).map(({ sha256 }) => sha256),
    );
  assert.equal(digests(cluster), digests(local));
  assert.is(skyloomJson("run", cluster.repo, pipeline).executed, 0);
  assert.equal(readdirSync(join(cluster.repo, "slurm")), []);
  assert.not.ok(existsSync(join(cluster.folder, "x")));
});

test("a survey, with its calibrations, cycles and sky map, gives a local run's bytes", () => {
  const { folder, repo } = folderWithRawRepo({ bands: ["r"], visitsPerBandAndNight: 3, detectorWidth: 256 });
  const local = join(folder, "local");
  cpSync(repo, local, { recursive: true });
  writeFileSync(join(repo, "slurm.yaml"), "pollSeconds: 0.5\nmemoryMb: 2000\n");
  const { executed, tasks } = skyloomJson("run", repo, "survey", "--executor", "slurm");
  assert.ok(tasks.fitCycle.executed > 1 && tasks.makeObjectTable.executed === 1);
  assert.is(skyloomJson("run", local, "survey").executed, executed);
  const files = (root) =>
    glob.sync("datasets/**", { cwd: root }).map((path) => `${path} ${sha256(readFileSync(join(root, path)))}`);
  assert.equal(files(repo).sort(), files(local).sort());
  assert.is(skyloomJson("run", repo, "survey").executed, 0);
});

test("the site file and the task's resources reach the job, and its log comes back", async () => {
  const files = {
    "site.yaml": `${QUICK_SITE}partition: other\nsetup: export FROM_SETUP=yes\n`,
    "gated.yaml": `${GATED}    resources: { memoryMb: 700, cpus: 2, timeoutSeconds: 120 }\n`,
  };
  const run = makeRepo(2, 2, files);
  const { done } = run.start();
  assert.is(slurm("squeue", "--noheader", "--format=%l", `--jobs=${await run.waitingJob(2)}`), "9:00");
  run.open();
  assert.is((await done).status, 0);
  assert.equal(run.started()[0].asked, ["other", "950", "2", "yes"]);
  assert.equal(run.sums(), [2, 10]);
  assert.match(skyloom("logs", run.repo, "a", "visit=2", "detector=1"), "through the gate");
});

test("a cancelled job fails only its unfinished quanta, and the next run does only those", async () => {
  const run = makeRepo(2, 2);
  const { done } = run.start();
  slurm("scancel", await run.waitingJob(2));
  const { status, summary, stderr } = await done;
  assert.is(status, 1);
  assert.match(stderr, "its Slurm job was cancelled");
  assert.equal(counts(summary.tasks.a), [3, 0, 1, 0]);
  assert.equal(run.sums(), [2]);
  run.open();
  assert.equal(counts((await run.start().done).summary.tasks.a), [1, 3, 0, 0]);
  assert.equal(run.sums(), [2, 10]);
});

test("a job that is requeued or runs out of time repeats only what it had not finished", async () => {
  const run = makeRepo(2, 2);
  const { done } = run.start();
  const job = await run.waitingJob(2);
  slurm("scontrol", "requeue", job);
  await until(() => run.started().length === 5);
  slurm("scontrol", "update", `JobId=${job}`, "EndTime=now+1seconds");
  await until(() => run.started().length === 6);
  run.open();
  assert.is((await done).status, 0);
  assert.equal(
    run
      .started()
      .slice(4)
      .map(({ visit, detector }) => [visit, detector]),
    [
      [2, 1],
      [2, 1],
    ],
  );
  assert.equal(run.sums(), [2, 10]);
});

test("after the coordinator is killed, the same command collects its jobs and submits none twice", async () => {
  const run = makeRepo(3, 2);
  const first = run.start();
  await Promise.all([run.waitingJob(2), run.waitingJob(3)]);
  first.child.kill("SIGKILL");
  await first.done;
  const before = nextJobId();
  const second = run.start();
  await once(second.child.stderr, "readable");
  await setTimeout(1500);
  run.open();
  assert.is((await second.done).status, 0);
  assert.is(nextJobId(), before + 1);
  assert.is(run.started().length, 6);
  assert.equal(run.sums(), [2, 10, 18]);
  skyloom("verify", run.repo);
});

test("Ctrl-C cancels this run's jobs and no others, and keeps finished work", async () => {
  const bystander = slurm("sbatch", "--parsable", "--output=/dev/null", "--mem=1", "--wrap=sleep 600");
  const run = makeRepo(2, 2);
  const { child, done } = run.start();
  await run.waitingJob(2);
  await until(() => run.started().length === 4);
  await setTimeout(500);
  child.kill("SIGINT");
  assert.is((await done).status, 130);
  await until(() => slurm("squeue", "--noheader", "--format=%A") === bystander);
  slurm("scancel", bystander);
  run.open();
  assert.is((await run.start().done).status, 0);
  assert.is(run.started().filter(({ visit, detector }) => visit === 2 && detector === 0).length, 1);
  assert.equal(run.sums(), [2, 10]);
});

test("a job that cannot start, and a site that Slurm refuses, each say why", async () => {
  const run = makeRepo(1, 1, { "site.yaml": `${QUICK_SITE}node: /absent/node` });
  const failed = await run.start().done;
  assert.is(failed.status, 1);
  assert.match(failed.stderr, /its Slurm job failed[\s\S]*\/absent\/node: No such file/);
  const cases = {
    "partition: nowhere": /invalid partition/i,
    "\npartiton: main": /site.yaml:2[\s\S]*"partition"/,
    "options: [--wait]": /--wait/,
  };
  for (const [site, pattern] of Object.entries(cases)) {
    writeFileSync(join(run.folder, "site.yaml"), site);
    const { status, stderr } = trySkyloom(
      ["run", run.repo, "gated.yaml", "--executor", "slurm", "--site", "site.yaml"],
      { cwd: run.folder },
    );
    assert.is(status, 2);
    assert.match(stderr, pattern);
  }
});

suite.run();
