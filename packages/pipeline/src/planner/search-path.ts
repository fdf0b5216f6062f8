import { UserError } from "@skyloom/base";
import { type Butler, checkCollectionName, MAIN_CHAIN } from "@skyloom/butler";

/** The collections of one run, flattened and fixed at its start, so that a run beside it changes nothing here. */
export interface SearchPath {
  readonly output: string;
  /** The collections to read, as they were named. */
  readonly inputs: readonly string[];
  /** Those of them that the output chain must gain, or move forward. */
  readonly additions: readonly string[];
  /** The runs that are the output chain's own, newest first. */
  readonly ownRuns: ReadonlySet<string>;
  /** Where inputs are sought. */
  readonly searched: readonly string[];
  /** What the output chain answers from. It differs from `searched` if `-i` leaves some of it out. */
  readonly shown: readonly string[];
}

/** Where a chain's pipelines certify their calibrations. */
export const calibrationsOf = (output: string): string => `${output}/calibrations`;

/** The name for a chain's next run. The Butler adds a number if it is taken. */
export const runNameOf = (output: string, start: Date): string =>
  `${output}/${start.toISOString().replace(/[-:]|\.\d+/g, "")}`;

/** Whether a run was made for this chain, and is not one of its inputs. */
export const isRunOf = (output: string, name: string): boolean =>
  name.startsWith(`${output}/`) && /^\d{8}T\d{6}Z(-\d+)?$/.test(name.slice(output.length + 1));

export async function flatten(butler: Butler, collections: readonly string[]): Promise<string[]> {
  return collections.length > 0 ? (await butler.collections.flatten(collections)).map(({ name }) => name) : [];
}

async function holds(butler: Butler, name: string, wanted: string): Promise<boolean> {
  for (const child of (await butler.collections.find(name))?.children ?? []) {
    if (child === wanted || (await holds(butler, child, wanted))) return true;
  }
  return false;
}

/** The collections that `-i` names, with patterns matched. The output chain may be one, but not be inside one. */
async function namedInputs(butler: Butler, output: string, given: readonly string[]): Promise<string[]> {
  const names = (await butler.collections.list(given)).map(({ name }) => name);
  for (const name of names) {
    if (!(await holds(butler, name, output))) continue;
    throw new UserError(`the input "${name}" holds the output "${output}", so it cannot also be behind it.`, {
      hint: "Give -o a new name.",
    });
  }
  return names;
}

/**
 * The inputs that must go ahead of a chain's earlier ones, so that it answers with what this run read. A run inside
 * one of those stays where it is: in front, it would shadow what is ingested later.
 */
async function inputsToPutFirst(butler: Butler, named: string[], earlier: readonly string[]): Promise<string[]> {
  const held = await flatten(butler, earlier);
  const first = [...new Set(named)].filter((name) => earlier.includes(name) || !held.includes(name));
  return first.every((name, index) => earlier[index] === name) ? [] : first;
}

export async function resolveSearchPath(butler: Butler, output: string, given: readonly string[]): Promise<SearchPath> {
  for (const name of [output, runNameOf(output, new Date())]) checkCollectionName(name);
  const chain = await butler.collections.find(output);
  if (chain && chain.kind !== "chain") {
    throw new UserError(`the output "${output}" is a ${chain.kind} collection, not a chain.`, {
      hint: "Give -o a new name, or that of a chain.",
    });
  }
  const children = chain?.children ?? [];
  const ownRuns = new Set(children.filter((name) => isRunOf(output, name)));
  const own = [...ownRuns, ...children.filter((name) => name === calibrationsOf(output))];
  const inputs = given.length > 0 ? await namedInputs(butler, output, given) : [chain ? output : MAIN_CHAIN];
  const earlier = children.filter((name) => !own.includes(name));
  const named = inputs.filter((name) => name !== output && !own.includes(name));
  const additions = chain ? await inputsToPutFirst(butler, named, earlier) : inputs;
  const searched = await flatten(butler, [...own, ...inputs]);
  const shown = await flatten(butler, [...own, ...additions, ...children]);
  return { output, inputs, additions, ownRuns, searched, shown };
}
