import { UserError } from "@skyloom/base";
import { type Butler, checkCollectionName, MAIN_CHAIN } from "@skyloom/butler";

/** The collections of one run, flattened and fixed at its start, so that a run beside it changes nothing here. */
export interface SearchPath {
  readonly output: string;
  /** What the output chain must hold behind its runs. */
  readonly inputs: readonly string[];
  /** Whether the output chain is there, and holds them. */
  readonly isChainReady: boolean;
  /** The runs that are the output chain's own, newest first. */
  readonly ownRuns: ReadonlySet<string>;
  /** Where inputs are sought. */
  readonly searched: readonly string[];
  /** What the output chain answers from. It is longer than `searched` if `-i` leaves some of it out. */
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
  const named = given.length > 0 ? (await butler.collections.list(given)).map(({ name }) => name) : undefined;
  const inputs = (named ?? (chain ? [] : [MAIN_CHAIN])).filter((name) => name !== output);
  const shown = await flatten(butler, [...own, ...inputs, ...children]);
  const isNarrowed = given.length > 0 && !given.includes(output);
  const searched = isNarrowed ? await flatten(butler, [...own, ...inputs]) : shown;
  const held = chain ? await flatten(butler, [output]) : [];
  return { output, inputs, isChainReady: shown.every((name) => held.includes(name)), ownRuns, searched, shown };
}
