import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isProcessAlive } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BIN, skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { scratchFolder } from "#test/scratch";
import { until } from "#test/until";
import { BENCHMARK, FRAGILE, numbersOf, pipelineFile, range, repoWithRaws, run } from "./support.ts";

function start(...args: string[]) {
  const child = spawn(process.execPath, [BIN, ...args], { stdio: "ignore" });
  return { child, status: once(child, "exit").then(([status]) => status) };
}

test("plan and run print the promised JSON, from any folder, and a failure exits with 1", async () => {
  const { root } = await repoWithRaws(2, 2);
  const plan = skyloomJson("plan", root, BENCHMARK);
  assert.equal([plan.total, plan.tasks.c.total], [10, 2]);
  const pipeline = pipelineFile(FRAGILE);
  const { status, stdout, stderr } = trySkyloom(["run", root, pipeline, "--json", "-c", "a:fault=refuse"], {
    cwd: scratchFolder(),
  });
  const { run: name, total, executed, reused, failed, blocked, noWork, tasks } = JSON.parse(stdout);
  assert.equal([status, total, executed, reused, failed, blocked, noWork], [1, 10, 7, 0, 1, 2, 0]);
  assert.equal(tasks.b, { total: 4, executed: 3, reused: 0, failed: 0, blocked: 1, noWork: 0 });
  assert.match(name, /^main\//);
  assert.match(stderr, "a failed for instrument=Cam visit=1 detector=1: too faint.");
});

test("each --id is one alternative, and --rerun names the output", async () => {
  const butler = await repoWithRaws(3, 3);
  const ids = ["--id", "visit=1^2", "ccd=0", "--id", "ccd=2"];
  assert.is(skyloomJson("run", butler.root, `${BENCHMARK}#a`, ...ids, "--rerun", "inputs:mine", "-j", "1").executed, 5);
  assert.equal(await numbersOf(butler, "a_dict", { collections: "mine" }), [10, 12, 20, 22, 32]);
  assert.equal(await numbersOf(butler, "a_dict"), []);
});

test("plan shows the config with each value's origin, and draws the pipeline", async () => {
  const { root } = await repoWithRaws(1, 1);
  assert.match(skyloom("plan", root, BENCHMARK, "--show-config", "b"), /^b:\n {2}factor: 2 {2}# .*pipeline.yaml:7\n/);
  assert.match(skyloom("plan", root, BENCHMARK, "--graph", "mermaid"), /^flowchart/);
});

test("Ctrl-C keeps finished work, and the same command does the rest", async () => {
  const butler = await repoWithRaws(10, 2);
  const pipeline = pipelineFile(FRAGILE);
  const { child, status } = start("run", butler.root, pipeline, "-j", "1", "-c", "a:pauseMs=400");
  await until(async () => (await numbersOf(butler, "a_dict")).length > 0);
  child.kill("SIGINT");
  assert.is(await status, 130);
  const kept = (await numbersOf(butler, "a_dict")).length;
  assert.ok(kept < 20);
  assert.is((await run(butler, pipeline)).tasks.a.executed, 20 - kept);
  assert.equal(
    await numbersOf(butler, "c_dict"),
    range(10, 1).map((visit) => 40 * visit + 2),
  );
});

test("a worker that never yields dies with a killed coordinator, and the next run finds its checkpoint", async () => {
  const butler = await repoWithRaws(1, 2);
  const pipeline = pipelineFile(FRAGILE);
  const pidFile = join(dirname(pipeline), "pid");
  const config = ["a:fault=spinOnce", `a:pidFile=${pidFile}`];
  const { child, status } = start("run", butler.root, pipeline, "-j", "1", ...config.flatMap((one) => ["-c", one]));
  await until(() => existsSync(pidFile) && readFileSync(pidFile).length > 0);
  child.kill("SIGKILL");
  await status;
  const pid = Number(readFileSync(pidFile, "utf8"));
  await until(() => !isProcessAlive(pid));
  assert.is((await run(butler, pipeline, { config })).failed, 0);
  assert.equal(await numbersOf(butler, "c_dict"), [42]);
});

test("of two runs at once on one chain, both end right, and the chain is wholly one's", async () => {
  const butler = await repoWithRaws(8, 2);
  const pipeline = pipelineFile(FRAGILE);
  const both = [3, 5].map((factor) =>
    start("run", butler.root, pipeline, "-j", "1", "-o", "new", "-c", "a:pauseMs=40", "-c", `b:factor=${factor}`),
  );
  assert.equal(await Promise.all(both.map(({ status }) => status)), [0, 0]);
  const factorsIn = async (collections) => [
    ...new Set((await numbersOf(butler, "c_dict", { collections })).map((sum, i) => sum / (20 * i + 21))),
  ];
  const [front, behind, ...rest] = (await butler.collections.find("new")).children;
  assert.equal(rest, ["main"]);
  assert.equal([...(await factorsIn(front)), ...(await factorsIn(behind))].sort(), [3, 5]);
  assert.equal(await factorsIn("new"), await factorsIn(front));
});

test("the manual's examples run, and say what it says they do", () => {
  const printed = runDocExamples("docs/running.md");
  for (const line of [
    "scale: 4 to run (factor 1 -> 3, set on the command line)",
    "Reproduced: all 6 quanta",
    "0 executed, 6 reused",
  ]) {
    assert.match(printed, line);
  }
});

test("a run goes on when the reader of its progress has gone", async () => {
  const butler = await repoWithRaws(1, 1);
  const child = spawn(process.execPath, [BIN, "run", butler.root, BENCHMARK, "-j", "1"]);
  child.stderr.destroy();
  assert.is((await once(child, "exit"))[0], 0);
  assert.equal(await numbersOf(butler, "c_dict"), [20]);
});

test.run();
