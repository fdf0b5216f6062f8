import { type Command, Option } from "commander";
import { addCommand } from "../command.ts";
import { EXIT_FAILED, note, print, printJson } from "../output.ts";
import { withButler } from "../repo/with-butler.ts";
import { formatFailures, formatSummary } from "../running/format-summary.ts";
import { untilInterrupted } from "../running/interrupt.ts";
import {
  addPipelineOptions,
  jobsOption,
  type PipelineFlags,
  positiveInteger,
  toPlanOptions,
} from "../running/pipeline-options.ts";
import { ProgressDisplay } from "../running/progress-display.ts";

interface RunFlags extends PipelineFlags {
  readonly jobs?: number;
  readonly memoryMb?: number;
  readonly failFast?: boolean;
  readonly executor: "local" | "slurm";
  readonly site?: string;
}

async function run(repo: string, pipeline: string, flags: RunFlags): Promise<void> {
  const { runPipeline } = await import("@skyloom/api");
  const { jobs, memoryMb, failFast, executor, site } = flags;
  const options = { jobs, memoryMb, failFast, executor, site };
  const display = new ProgressDisplay();
  const summary = await untilInterrupted((signal) =>
    withButler(repo, async (butler) =>
      runPipeline(butler, pipeline, {
        ...(await toPlanOptions(flags, butler)),
        ...options,
        signal,
        onEvent: (event) => display.show(event),
      }),
    ),
  ).finally(() => display.clear());
  if (summary.failed > 0) {
    note(formatFailures(summary, repo));
    process.exitCode ??= EXIT_FAILED;
  }
  if (flags.json) printJson(summary);
  else print(formatSummary(summary, process.uptime()));
}

export function addRunCommand(parent: Command): void {
  const command = addCommand(parent, "run <repo> <pipeline>", "run what a pipeline needs, and reuse the rest", [
    "run repo process-ccd -j 2",
    "run repo night.yaml#photoCal -c photoCal:nSigma=2.5 --where \"band = 'r'\" -o trial",
  ]);
  addPipelineOptions(command)
    .addOption(jobsOption())
    .option(
      "--memory-mb <n>",
      "the memory that running quanta may use together (default: 85% of the machine's)",
      positiveInteger,
    )
    .option("--fail-fast", "stop at the first failure")
    .addOption(
      new Option("--executor <name>", "where quanta run; with slurm, -j is the most jobs at once")
        .choices(["local", "slurm"])
        .default("local"),
    )
    .option("--site <file>", "Slurm's partition, account and other options (default: slurm.yaml in the repo)")
    .action(run);
}
