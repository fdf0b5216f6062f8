import { host } from "@skyloom/api";
import {
  type ConnectionDescription,
  describeFields,
  describeTask,
  type FieldDescription,
  type TaskDescription,
} from "@skyloom/pipeline";
import { defaultSettings, type TaskClass, TaskLoader, type TaskRegistry } from "@skyloom/task";
import type { Command } from "commander";
import { makeProgram } from "../packages/cli/src/program.ts";

const NOTICE = "<!-- Made from the code by `npm run docs`. -->";
const HELP_WIDTH = 110;

function table(header: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length === 0 ? [] : [[header, header.map(() => "---"), ...rows].map(line).join("\n")];
}

function connectionTable(title: string, connections: readonly ConnectionDescription[]): string[] {
  const rows = connections.map(({ name, datasetType, storageClass, dimensions, traits, doc }) => [
    `\`${name}\``,
    datasetType === null ? "the repo's only one" : `\`${datasetType}\``,
    storageClass,
    dimensions.join(", "),
    [doc, traits.length > 0 ? `(${traits.join(", ")})` : ""].join(" ").trim(),
  ]);
  return table([title, "dataset type", "storage class", "dimensions", "about"], rows);
}

function fieldTable(fields: readonly FieldDescription[]): string[] {
  const rows = fields.map((field) => [`\`${field.path}\``, `\`${field.default}\``, field.accepts, field.doc]);
  return table(["field", "default", "takes", "about"], rows);
}

/** Leaves out the fields under a subtask that has a section of its own, unless its parent changes their defaults. */
function ownFields(
  taskClass: TaskClass,
  fields: readonly FieldDescription[],
  hasSection: (task: TaskClass) => boolean,
): FieldDescription[] {
  const elsewhere = new Set<string>();
  const cover = (prefix: string, subtask: TaskClass): void => {
    if (hasSection(subtask))
      for (const field of describeFields(subtask)) elsewhere.add(`${prefix}${field.path}=${field.default}`);
  };
  for (const setting of defaultSettings(taskClass)) {
    const prefix = setting.path.replace(/\w+$/, "");
    if (setting.kind === "target") cover(prefix, setting.value);
    if (setting.kind !== "choice") continue;
    for (const name of [setting.value].flat()) cover(`${prefix}${name}.`, setting.registry.get(name));
  }
  return fields.filter((field) => !elsewhere.has(`${field.path}=${field.default}`));
}

function taskSection(task: TaskDescription, fields: readonly FieldDescription[]): string[] {
  const role = task.dimensions ? ` One quantum for each (${task.dimensions.join(", ")}).` : "";
  const connections = [...connectionTable("input", task.inputs), ...connectionTable("output", task.outputs)];
  return [`### ${task.name}`, task.doc + role, ...connections, ...fieldTable(fields)];
}

async function tasksPage(): Promise<string[]> {
  const builtIns = await new TaskLoader(host).listTasks([]);
  const registries = new Set<TaskRegistry>();
  for (const setting of [...builtIns.values()].flatMap(defaultSettings))
    if (setting.kind === "choice") registries.add(setting.registry);
  const entriesOf = (registry: TaskRegistry): [string, TaskClass][] =>
    registry.names().map((name) => [name, registry.get(name)]);
  const entries = new Set([...registries].flatMap(entriesOf).map(([, taskClass]) => taskClass));
  const named = [...builtIns].filter(([, taskClass]) => !entries.has(taskClass));
  const hasSection = (task: TaskClass): boolean =>
    entries.has(task) || named.some(([, taskClass]) => taskClass === task);
  const sections = (tasks: readonly [string, TaskClass][]): string[] =>
    tasks.flatMap(([name, taskClass]) => {
      const task = describeTask({ name, taskClass });
      return taskSection(task, ownFields(taskClass, task.config, hasSection));
    });
  return [
    "# Tasks and their config",
    NOTICE,
    "A subtask's fields are in its own section, and are set under its field's name, as in `astrometry.maxMeanDistanceArcsec`. `skyloom tasks NAME` lists them all in full.",
    "## Pipeline tasks",
    ...sections(named.filter(([, taskClass]) => "definition" in taskClass)),
    "## Subtasks",
    ...sections(named.filter(([, taskClass]) => !("definition" in taskClass))),
    ...[...registries].flatMap((registry) => [`## Each ${registry.kind}`, ...sections(entriesOf(registry))]),
  ];
}

function commandSections(command: Command, name: string): string[] {
  let help = "";
  const writeOut = (text: string): void => {
    help += text;
  };
  command.configureOutput({ writeOut, getOutHelpWidth: () => HELP_WIDTH, getOutHasColors: () => false }).outputHelp();
  const below = command.commands.flatMap((child) => commandSections(child, `${name} ${child.name()}`));
  return [`## ${name}`, `\`\`\`\n${help.trim()}\n\`\`\``, ...below];
}

/** The generated pages of the manual, by path. */
export async function referencePages(): Promise<Record<string, string>> {
  const commands = [
    "# Commands",
    NOTICE,
    "The exit status is 0 for success, 1 when a quantum or a check failed, and 2 for bad arguments or input. With `--json`, standard output is one JSON value. `SKYLOOM_DEBUG=1` adds a stack trace to an error.",
    ...commandSections(makeProgram(), "skyloom"),
  ];
  return {
    "docs/reference/commands.md": `${commands.join("\n\n")}\n`,
    "docs/reference/tasks.md": `${(await tasksPage()).join("\n\n")}\n`,
  };
}
