import type { PlanOptions } from "@skyloom/api";
import { suggest, UserError } from "@skyloom/base";
import type { DrawingFormat } from "@skyloom/pipeline";
import { type Command, Option } from "commander";
import { addCommand } from "../command.ts";
import { print, printJson, warn } from "../output.ts";
import { formatPlan, indent } from "../running/format-plan.ts";
import { addPipelineOptions, jobsOption, type PipelineFlags, toPlanOptions } from "../running/pipeline-options.ts";

interface PlanFlags extends PipelineFlags {
  readonly graph?: DrawingFormat;
  readonly showConfig?: string | true;
}

async function draw(repo: string, name: string, options: PlanOptions, format: DrawingFormat): Promise<string> {
  const [{ loadPipelineFor, withButler }, { drawPipeline }] = [
    await import("@skyloom/api"),
    await import("@skyloom/pipeline"),
  ];
  return drawPipeline(await withButler(repo, (butler) => loadPipelineFor(butler, name, options)), format);
}

/** Each config that the data call for, under a heading that says which data. */
async function resolvedConfigs(repo: string, name: string, options: PlanOptions, only: string | true): Promise<string> {
  const [{ openPlanner, withButler }, { formatConfig }] = [
    await import("@skyloom/api"),
    await import("@skyloom/pipeline"),
  ];
  return withButler(repo, async (butler) => {
    const planner = await openPlanner(butler, name, options, "preview");
    const plans = planner.plans.filter(({ label }) => only === true || label === only);
    if (plans.length === 0) {
      const hint = suggest(
        String(only),
        planner.plans.map(({ label }) => label),
      );
      throw new UserError(`the pipeline has no task "${only}".`, { hint });
    }
    const sections: string[] = [];
    for (const { node } of plans) {
      for (const { title, settings } of await planner.variants.describe(node)) {
        sections.push(`${node.label}:${title && `  # ${title}`}\n${indent(formatConfig(settings))}`);
      }
    }
    return sections.join("\n");
  });
}

async function plan(repo: string, pipeline: string, flags: PlanFlags): Promise<void> {
  const options = toPlanOptions(flags);
  const show = flags.json ? printJson : print;
  if (flags.graph) return show(await draw(repo, pipeline, options, flags.graph));
  if (flags.showConfig) return show(await resolvedConfigs(repo, pipeline, options, flags.showConfig));
  const summary = await (await import("@skyloom/api")).planPipeline(repo, pipeline, options);
  for (const warning of summary.warnings) warn(warning);
  return flags.json ? printJson(summary) : print(formatPlan(summary));
}

export function addPlanCommand(parent: Command): void {
  const command = addCommand(parent, "plan <repo> <pipeline>", "show what a run would do, and why", [
    "plan repo process-ccd -c photoCal:nSigma=2.5",
    "plan repo survey --graph svg > survey.svg",
    "plan repo night.yaml --show-config photoCal",
  ]);
  const graph = new Option("--graph [format]", "draw the pipeline instead").choices(["text", "mermaid", "svg"]);
  addPipelineOptions(command)
    .addOption(graph.preset("text").conflicts("showConfig"))
    .option("--show-config [label]", "show the resolved config instead, with where each value was set")
    // So that a `run` line still works with `plan` in its place.
    .addOption(jobsOption().hideHelp())
    .action(plan);
}
