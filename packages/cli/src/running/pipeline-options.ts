import type { PlanOptions } from "@skyloom/api";
import { UserError } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../command.ts";
import { addWhereOptions, collectNames, readWhere, type WhereFlags } from "../repo/query-options.ts";

export interface PipelineFlags extends WhereFlags {
  readonly input?: string[];
  readonly output?: string;
  readonly rerun?: string;
  readonly config?: string[];
  readonly configFile?: string[];
  readonly force?: string[];
  readonly json?: boolean;
}

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

export const jobsOption = (): Option =>
  new Option("-j, --jobs <n>", "how many quanta run at once (default: one for each core)").argParser(positiveInteger);

/** The options that `plan` and `run` share. */
export function addPipelineOptions(command: Command): Command {
  return addWhereOptions(command)
    .option("-i, --input <collections>", "collections to read (default: the output chain, or main)", collectNames)
    .option("-o, --output <chain>", "the chain that gets the products (default: main)")
    .addOption(new Option("--rerun <[input:]output>", "another way to give -o, and -i").conflicts("output"))
    .option("-c, --config <label:field=value>", "change a setting; may be repeated", collect)
    .option("-C, --config-file <label:file>", "change the settings in a YAML file; may be repeated", collect)
    .option("--force <labels>", "redo these tasks even if nothing has changed", collectNames)
    .option("--json", "print one JSON value");
}

export async function toPlanOptions(flags: PipelineFlags, butler: Butler): Promise<PlanOptions> {
  const rerun = flags.rerun?.split(":") ?? [];
  if (rerun.length > 2 || rerun.includes("")) {
    throw new UserError(`cannot read --rerun ${flags.rerun}.`, {
      hint: "Write --rerun OUTPUT or --rerun INPUT:OUTPUT.",
    });
  }
  return {
    input: [...rerun.slice(0, -1), ...(flags.input ?? [])],
    output: flags.output ?? rerun.at(-1),
    ...(await readWhere(flags, butler)),
    config: flags.config,
    configFiles: flags.configFile,
    force: flags.force,
  };
}
