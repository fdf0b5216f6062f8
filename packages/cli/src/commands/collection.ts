import { suggest, UserError } from "@skyloom/base";
import { type Command, Option } from "commander";
import { addCommand } from "../command.ts";
import { print } from "../output.ts";
import { count } from "../repo/format.ts";
import { addWhereOptions, collectionsOption, collectNames, type SelectionFlags } from "../repo/query-options.ts";
import { selectDatasets } from "../repo/select-datasets.ts";
import { withButler } from "../repo/with-butler.ts";

type Names = readonly string[];

const CHAIN_EDITS = {
  set: (_present: Names, given: Names): Names => given,
  prepend: (present: Names, given: Names): Names => [...given, ...present],
  append: (present: Names, given: Names): Names => [...present.filter((name) => !given.includes(name)), ...given],
  drop(present: Names, given: Names): Names {
    const absent = given.find((name) => !present.includes(name));
    if (absent) throw new UserError(`the chain does not hold "${absent}".`, { hint: suggest(absent, present) });
    return present.filter((name) => !given.includes(name));
  },
};

function addChainCommand(group: Command): void {
  addCommand(
    group,
    "chain <repo> <name> <children...>",
    "make or change a chain, which searches its children in order",
    ["collection chain repo best night2 night1 inputs", "collection chain repo inputs my-calibs --mode prepend"],
  )
    .addOption(
      new Option("--mode <mode>", "what to do with the children").choices(Object.keys(CHAIN_EDITS)).default("set"),
    )
    .action((root: string, name: string, words: string[], { mode }: { mode: keyof typeof CHAIN_EDITS }) =>
      withButler(root, async ({ collections }) => {
        const given = words.flatMap((word) => collectNames(word));
        await collections.setChain(name, (present) => CHAIN_EDITS[mode](present, given));
        print(`${name}: ${(await collections.find(name))?.children.join(", ")}`);
      }),
    );
}

function addTagCommands(group: Command): void {
  const tag = addCommand(group, "tag <repo> <name> <type>", "add datasets to a tagged set", [
    `collection tag repo paper calexp --where "band = 'r'"`,
  ]);
  addWhereOptions(tag)
    .addOption(collectionsOption())
    .action((root: string, name: string, datasetType: string, flags: SelectionFlags) =>
      withButler(root, async (butler) => {
        const datasets = await selectDatasets(butler, datasetType, flags);
        await butler.collections.tag(name, datasets);
        print(`Tagged ${count(datasets.length, "dataset")} in ${name}.`);
      }),
    );

  const untag = addCommand(group, "untag <repo> <name> <type>", "take datasets out of a tagged set", [
    "collection untag repo paper calexp --id visit=4192",
  ]);
  addWhereOptions(untag).action((root: string, name: string, datasetType: string, flags: SelectionFlags) =>
    withButler(root, async (butler) => {
      const datasets = await selectDatasets(butler, datasetType, { ...flags, collections: [name] });
      await butler.collections.untag(name, datasets);
      print(`Took ${count(datasets.length, "dataset")} out of ${name}.`);
    }),
  );
}

export function addCollectionCommand(parent: Command): void {
  const group = addCommand(parent, "collection", "make and change chains and tagged sets", [
    "collection chain repo best night2 night1 inputs",
  ]);
  addChainCommand(group);
  addTagCommands(group);
  addCommand(
    group,
    "remove <repo> <name>",
    "remove a chain, a tagged set or a calibration collection; its datasets stay",
    ["collection remove repo paper"],
  ).action(async (root: string, name: string) => {
    await withButler(root, ({ collections }) => collections.remove(name));
    print(`Removed ${name}.`);
  });
}
