import type { PlanOptions } from "@skyloom/api";
import { suggest, UserError } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import type { DrawingFormat } from "@skyloom/pipeline";
import { type Command, Option } from "commander";
import { addCommand } from "../command.ts";
import { print, printJson, warn } from "../output.ts";
import { withButler } from "../repo/with-butler.ts";
import { formatPlan, indent } from "../running/format-plan.ts";
import { addPipelineOptions, jobsOption, type PipelineFlags, toPlanOptions } from "../running/pipeline-options.ts";

interface PlanFlags extends PipelineFlags {
  readonly graph?: DrawingFormat;
  readonly showConfig?: string | true;
}

async function draw(butler: Butler, name: string, options: PlanOptions, format: DrawingFormat): Promise<string> {
  const { loadPipelineFor } = await import("@skyloom/api");
  const { drawPipeline } = await import("@skyloom/pipeline");
  return drawPipeline(await loadPipelineFor(butler, name, options), format);
}

/** Each config that the data call for, under a heading that says which data. */
async function resolvedConfigs(
  butler: Butler,
  name: string,
  options: PlanOptions,
  only: string | true,
): Promise<string> {
  const { openPlanner } = await import("@skyloom/api");
  const { formatConfig } = await import("@skyloom/pipeline");
  const { plans, variants } = await openPlanner(butler, name, options, "preview");
  const labels = plans.map(({ label }) => label);
  if (only !== true && !labels.includes(only)) {
    throw new UserError(`the pipeline has no task "${only}".`, { hint: suggest(only, labels) });
  }
  const sections: string[] = [];
  for (const { node } of plans.filter(({ label }) => only === true || label === only)) {
    for (const { title, settings } of await variants.describe(node)) {
      sections.push(`${node.label}:${title && `  # ${title}`}\n${indent(formatConfig(settings))}`);
    }
  }
  return sections.join("\n");
}

async function plan(butler: Butler, pipeline: string, flags: PlanFlags): Promise<void> {
  const options = await toPlanOptions(flags, butler);
  const show = flags.json ? printJson : print;
  if (flags.graph) return show(await draw(butler, pipeline, options, flags.graph));
  if (flags.showConfig) return show(await resolvedConfigs(butler, pipeline, options, flags.showConfig));
  const summary = await (await import("@skyloom/api")).planPipeline(butler, pipeline, options);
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
    .action((repo, pipeline, flags) => withButler(repo, (butler) => plan(butler, pipeline, flags)));
}
