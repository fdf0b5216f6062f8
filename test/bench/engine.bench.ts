// The engine beside Snakemake, on the same graph of 21 tiny quanta for each visit.
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure, measureSkyloom, printTable } from "#test/bench";
import { hasCommand } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import {
  BENCHMARK,
  FIXTURES,
  ingestJson,
  newRepo,
  pipelineFile,
  range,
  repoWithRaws,
  visitRecord,
} from "../engine/support.ts";

const DETECTORS = 10;
const SIDE = 3000;
const withPeer = hasCommand("snakemake") && !process.argv.includes("--no-peer");

async function benchmarkRepo(visits: number) {
  const butler = await repoWithRaws(visits, DETECTORS);
  await butler.close();
  return butler.root;
}

function snakemake(visits: number, ...args: string[]) {
  if (!withPeer) return undefined;
  const cwd = scratchFolder();
  cpSync(join(FIXTURES, "benchmark/Snakefile"), join(cwd, "Snakefile"));
  for (const visit of range(visits, 1)) {
    mkdirSync(join(cwd, `raw/Cam/${visit}`), { recursive: true });
    for (const detector of range(DETECTORS))
      writeFileSync(join(cwd, `raw/Cam/${visit}/${detector}.json`), '{"value":1}');
  }
  return measure("snakemake", ["--quiet", "all", "--cores", "2", ...args, "--config", `visits=${visits}`], { cwd });
}

function timed(command: string, repo: string, pipeline: string, expected: object) {
  const usage = measureSkyloom([command, repo, pipeline, "-j", "2", "--json"]);
  const summary = JSON.parse(usage.stdout);
  for (const [name, count] of Object.entries(expected)) {
    if (summary[name] !== count) throw new Error(`${command} gave ${name} = ${summary[name]}, not ${count}`);
  }
  return usage;
}

/** The median of three, for a command that changes nothing. */
const median = (once) => [once(), once(), once()].sort((a, b) => a.cpuSeconds - b.cpuSeconds)[1];

async function allToAll() {
  const butler = await newRepo();
  const visits = range(SIDE, 1);
  await ingestJson(
    butler,
    "left",
    ["visit"],
    visits.map((visit) => [{ visit }, { value: visit }]),
    {
      visit: visits.map((id) => visitRecord(id)),
      detector: range(SIDE).map((id) => ({ instrument: "Cam", id })),
    },
  );
  await butler.close();
  return timed("plan", butler.root, pipelineFile("tasks: { total: ./mechanisms.ts#AllToAll }"), { total: SIDE });
}

const medium = await benchmarkRepo(1000);
const plan = median(() => timed("plan", medium, BENCHMARK, { total: 21_000 }));
const peerPlan = snakemake(1000, "--dry-run");
const run = timed("run", await benchmarkRepo(100), BENCHMARK, { executed: 2100 });
const peerRun = snakemake(100);
const longRun = timed("run", medium, BENCHMARK, { executed: 21_000 });
const idle = median(() => timed("run", medium, BENCHMARK, { reused: 21_000 }));
const largePlan = timed("plan", await benchmarkRepo(10_000), BENCHMARK, { total: 210_000 });

const times = (a, b, what: string) => (a && b ? `${(a.cpuSeconds / b.cpuSeconds).toFixed(1)} times ${what}` : "");
const row = (work: string, own, peer, ratio: string, target: string) => [
  work,
  own.cpuSeconds,
  own.peakMb,
  peer?.cpuSeconds ?? "",
  ratio,
  target,
];
printTable(
  "The engine, in CPU seconds",
  ["work", "skyloom", "peak MB", "Snakemake", "ratio", "target"],
  [
    row("plan 21,000 quanta", plan, peerPlan, times(peerPlan, plan, "faster"), "10 times faster"),
    row("run 2,100", run, peerRun, times(peerRun, run, "faster"), "15 times faster"),
    row("run 21,000", longRun, undefined, "", ""),
    row("run 21,000 with nothing to do", idle, undefined, times(idle, plan, "the plan"), "under 2"),
    row("plan 210,000", largePlan, undefined, times(largePlan, plan, "the plan of 21,000"), "at most 12, in 1.5 GB"),
    row("plan a 3,000 x 3,000 gather", await allToAll(), undefined, "", "seconds"),
  ],
);
