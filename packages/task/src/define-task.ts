import type { Logger, Random } from "@skyloom/base";
import type { DataId } from "@skyloom/butler";
import { field } from "./config/field.ts";
import type { ConfigOf, Fields, SubtasksOf, ValueField } from "./config/field-types.ts";
import { isTaskClass } from "./config/override.ts";
import type { InputConnections, InputsOf, OutputConnections, OutputsOf, Records } from "./connections.ts";
import { refuseMisspelling } from "./misspelling.ts";
import { type Configured, Task, type TaskClass, type TaskMetadata, type TaskOptions } from "./task.ts";

type NoFields = Readonly<Record<never, never>>;

/** The second argument of a pipeline task's `run`. */
export interface RunContext<F = NoFields> {
  readonly config: ConfigOf<F>;
  readonly subtasks: SubtasksOf<F>;
  /** With its implied dimensions. */
  readonly dataId: DataId;
  readonly records: Records;
  /** The parts of the instrument's file that `instrumentKeys` names. */
  readonly instrument: Readonly<Record<string, unknown>>;
  readonly log: Logger;
  readonly metadata: TaskMetadata;
  /** Seeded from the data ID, so that a product can be made again exactly. */
  readonly random: Random;
  readonly task: Task;
  /** A folder for partial work. It outlives an interruption, and only the same work sees it again. */
  checkpointDir(): string;
}

/** What one quantum needs and is allowed. A pipeline can change each. */
export interface Resources {
  /** The memory that a quantum may use. It fails past this, and is scheduled to fit. */
  readonly memoryMb?: number;
  readonly timeoutSeconds?: number;
  readonly cpus?: number;
  /** How many more times a failed quantum is tried. */
  readonly retries?: number;
}

/** How a pipeline task joins the graph. */
export interface TaskDefinition<I = InputConnections, O = OutputConnections> {
  /** There is one quantum for each data ID of these. */
  readonly dimensions: readonly string[];
  readonly inputs: I;
  readonly outputs: O;
  /** Defaults for the `{name}` parts of dataset type names. */
  readonly templates: Readonly<Record<string, string>>;
  /** The top-level keys of the instrument's file that the task reads. */
  readonly instrumentKeys: readonly string[];
  readonly resources: Resources;
}

type Run<F, I extends InputConnections, O extends OutputConnections> = (
  inputs: InputsOf<I>,
  context: RunContext<F>,
) => OutputsOf<O> | Promise<OutputsOf<O>>;

export interface TaskDeclaration<F, I extends InputConnections, O extends OutputConnections>
  extends Partial<TaskDefinition<I, O>> {
  readonly doc: string;
  readonly dimensions: readonly string[];
  readonly config?: F;
  /** Leave it out to write it as a method of a subclass. */
  readonly run?: NoInfer<Run<F, I, O>>;
}

export interface PipelineTask<F, I extends InputConnections, O extends OutputConnections> {
  run(inputs: InputsOf<I>, context: RunContext<F>): OutputsOf<O> | Promise<OutputsOf<O>>;
}

/** What `defineTask` gives: a class that can be listed in a pipeline, extended, or run with `runTask`. */
export type DefinedTask<F, I extends InputConnections, O extends OutputConnections> = Omit<
  typeof Task,
  "fields" | "prototype"
> & {
  readonly fields: F;
  readonly definition: TaskDefinition<I, O>;
  new (options?: TaskOptions<F>): Configured<F> & PipelineTask<F, I, O> & Task;
};

/** Any class from `defineTask`, or a subclass of one. */
export type PipelineTaskClass = TaskClass & { readonly definition: TaskDefinition };

/** The `inputs` of task `C`, for a subclass that writes `run` as a method. */
export type TaskInputs<C extends PipelineTaskClass> = InputsOf<C["definition"]["inputs"]>;
export type TaskOutputs<C extends PipelineTaskClass> = OutputsOf<C["definition"]["outputs"]>;

export function isPipelineTaskClass(value: unknown): value is PipelineTaskClass {
  return isTaskClass(value) && "definition" in value;
}

/** Thrown by a task that finds nothing to do. Its quantum makes no products, and does not count as failed. */
export class NoWork extends Error {
  override name = "NoWork";
}

/** Makes a pipeline task. The types of its config, inputs and outputs come from their declarations. */
export function defineTask<
  F extends Fields = NoFields,
  const I extends InputConnections = NoFields,
  const O extends OutputConnections = NoFields,
>(declaration: TaskDeclaration<F, I, O>): DefinedTask<F, I, O> {
  const { doc, dimensions, config, run, templates = {}, instrumentKeys = [], resources = {} } = declaration;
  const definition: TaskDefinition = {
    dimensions,
    inputs: declaration.inputs ?? {},
    outputs: declaration.outputs ?? {},
    templates,
    instrumentKeys,
    resources,
  };
  refuseMisspelling("defineTask", declaration, ["doc", "config", "run", ...Object.keys(definition)]);
  checkDeclaration(definition, config ?? {});
  checkSpelling(definition);
  const connections = field.group({
    doc: "The dataset types to read and write.",
    fields: connectionFields(definition),
  });
  const taskClass = Object.assign(Task.withConfig({ ...config, connections }), { doc, definition });
  if (run) Object.assign(taskClass.prototype, { run });
  return taskClass as unknown as DefinedTask<F, I, O>;
}

/** A dataset type's name does not affect a result: inputs count by their content. */
function connectionFields({ inputs, outputs, templates }: TaskDefinition): Fields {
  const fields: Record<string, ValueField> = {};
  for (const [name, value] of Object.entries(templates)) {
    fields[name] = field.string({ doc: `Replaces {${name}} in dataset types.`, default: value, affectsResult: false });
  }
  for (const [name, { doc, datasetType }] of Object.entries({ ...inputs, ...outputs })) {
    fields[name] = field.string({
      doc: doc ?? `The dataset type of ${name}.`,
      default: datasetType ?? null,
      affectsResult: false,
    });
  }
  return fields;
}

function checkSpelling({ inputs, outputs, resources }: TaskDefinition): void {
  const shared = ["doc", "datasetType", "storageClass", "dimensions", "multiple", "optional", "when"];
  const ofInputs = [...shared, "deferred", "prerequisite", "previous", "skipFailed", "where", "paddingArcsec"];
  for (const [name, input] of Object.entries(inputs)) refuseMisspelling(`The input "${name}"`, input, ofInputs);
  for (const [name, output] of Object.entries(outputs)) {
    refuseMisspelling(`The output "${name}"`, output, [...shared, "certify", "records"]);
  }
  refuseMisspelling('"resources"', resources, ["memoryMb", "timeoutSeconds", "cpus", "retries"]);
}

/** Catches in a JavaScript plugin what the compiler would, and what it cannot. */
function checkDeclaration({ dimensions, inputs, outputs, templates }: TaskDefinition, config: Fields): void {
  const refuse = (what: string): never => {
    throw new TypeError(`defineTask: ${what}`);
  };
  if (!Array.isArray(dimensions)) refuse('"dimensions" must be a list, such as ["visit", "detector"].');
  if ("connections" in config) refuse('a config field cannot be named "connections".');
  const plain = Object.keys(config).find((name) => !config[name]?.kind);
  if (plain) refuse(`the config field "${plain}" must be made with field.number, field.string or the like.`);
  const names = [inputs, outputs, templates].flatMap(Object.keys);
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (twice) refuse(`"${twice}" names more than one input, output or template.`);
  for (const [name, { storageClass, datasetType, when }] of Object.entries({ ...inputs, ...outputs })) {
    if (!storageClass) refuse(`the connection "${name}" needs a storageClass.`);
    if (!datasetType && !inputs[name]?.prerequisite) refuse(`the connection "${name}" needs a datasetType.`);
    if (when && !(when.split(".")[0] in config)) refuse(`"${name}" depends on "${when}", which is not a config field.`);
  }
}
