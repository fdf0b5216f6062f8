import { resolve } from "node:path";
import { parseYaml, suggest, UserError } from "@skyloom/base";
import type { Origin, Override } from "@skyloom/task";
import type { Parameter } from "./config-blocks.ts";
import type { PipelineDeclaration } from "./declaration.ts";
import { YamlNode } from "./yaml-node.ts";

/** What `-c` and `-C` say, by task label. */
interface CommandLineConfig {
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly files: ReadonlyMap<string, YamlNode[]>;
  readonly overrides: ReadonlyMap<string, Override[]>;
}

/** The text as YAML, or as it stands where it is not valid YAML. */
async function readValue(text: string): Promise<unknown> {
  if (text.trim() === "" || /^[#&*!]| #/.test(text)) return text;
  return parseYaml(text, "command line").then(
    ({ value }) => value,
    () => text,
  );
}

function checkLabel(label: string, pipeline: PipelineDeclaration, where: string): void {
  if (pipeline.tasks.has(label) || pipeline.omitted.has(label)) return;
  throw new UserError(`the pipeline has no task "${label}".`, { where, hint: suggest(label, pipeline.tasks.keys()) });
}

function append<T>(lists: Map<string, T[]>, label: string, item: T): void {
  lists.set(label, [...(lists.get(label) ?? []), item]);
}

/** Reads `label:field=value` and `parameters:name=value` settings, and `label:file.yaml` config files. */
export async function readCommandLine(
  pipeline: PipelineDeclaration,
  settings: readonly string[],
  configFiles: readonly string[],
): Promise<CommandLineConfig> {
  const origin: Origin = { where: "command line", folder: process.cwd() };
  const parameters = new Map<string, Parameter>(pipeline.parameters);
  const files = new Map<string, YamlNode[]>();
  const overrides = new Map<string, Override[]>();
  for (const argument of configFiles) {
    const [, label, path] = /^([^:]+):(.+)$/s.exec(argument) ?? [];
    if (!label) throw new UserError(`cannot read -C ${argument}.`, { hint: "Write -C label:file.yaml." });
    checkLabel(label, pipeline, `-C ${argument}`);
    append(files, label, await YamlNode.read(resolve(path)));
  }
  for (const argument of settings) {
    const where = `-c ${argument}`;
    const [, label, path, text] = /^([^:=]+):([^=]+)=(.*)$/s.exec(argument)?.map((part) => part.trim()) ?? [];
    if (!label)
      throw new UserError(`cannot read ${where}.`, {
        hint: "Write -c label:field=value, as in -c photoCal:nSigma=2.5.",
      });
    const value = await readValue(text === "None" ? "null" : text);
    if (label === "parameters") {
      if (!parameters.has(path)) {
        throw new UserError(`the pipeline has no parameter "${path}".`, {
          where,
          hint: suggest(path, parameters.keys()),
        });
      }
      parameters.set(path, { value, origin });
    } else {
      checkLabel(label, pipeline, where);
      const alternatives = [text, text === "" ? [] : text.split(/ *, */)];
      append(overrides, label, { path, value, alternatives, origin: () => origin });
    }
  }
  return { parameters, files, overrides };
}
