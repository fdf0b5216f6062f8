import type { PlanOptions } from "@skyloom/api";
import { UserError } from "@skyloom/base";
import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../command.ts";

export interface PipelineFlags {
  readonly input?: string[];
  readonly output?: string;
  readonly rerun?: string;
  readonly where?: string;
  readonly id?: string[];
  readonly config?: string[];
  readonly configFile?: string[];
  readonly force?: string[];
  readonly json?: boolean;
}

export function collectNames(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",").map((name) => name.trim())];
}

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

export const jobsOption = (): Option =>
  new Option("-j, --jobs <n>", "how many quanta run at once (default: one for each core)").argParser(positiveInteger);

/** The options that `plan` and `run` share. */
export function addPipelineOptions(command: Command): Command {
  return command
    .option("-i, --input <collections>", "collections to read (default: the output chain, or main)", collectNames)
    .option("-o, --output <chain>", "the chain that gets the products (default: main)")
    .addOption(new Option("--rerun <[input:]output>", "another way to give -o, and -i").conflicts("output"))
    .option("-d, --where <query>", "use only the data that match")
    .option("--id <values>", "another way to write --where, such as visit=1..5^9 ccd=0..8", collect)
    .option("-c, --config <label:field=value>", "change a setting; may be repeated", collect)
    .option("-C, --config-file <label:file>", "change the settings in a YAML file; may be repeated", collect)
    .option("--force <labels>", "redo these tasks even if nothing has changed", collectNames)
    .option("--json", "print one JSON value");
}

export function toPlanOptions(flags: PipelineFlags): PlanOptions {
  const rerun = flags.rerun?.split(":") ?? [];
  if (rerun.length > 2 || rerun.includes("")) {
    throw new UserError(`cannot read --rerun ${flags.rerun}.`, {
      hint: "Write --rerun OUTPUT or --rerun INPUT:OUTPUT.",
    });
  }
  return {
    input: [...rerun.slice(0, -1), ...(flags.input ?? [])],
    output: flags.output ?? rerun.at(-1),
    where: flags.where,
    ids: flags.id,
    config: flags.config,
    configFiles: flags.configFile,
    force: flags.force,
  };
}
