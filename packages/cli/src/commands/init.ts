import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { print, printJson, warn } from "../output.ts";
import { withButler } from "../repo/with-butler.ts";

async function warnOfPassword(address: string | undefined): Promise<void> {
  const { parsePostgresAddress } = await import("@skyloom/butler");
  if (address === undefined || !parsePostgresAddress(address).hasPassword) return;
  warn("the password in the address is used once and not stored. From now on, give it in PGPASSWORD or ~/.pgpass.");
}

export function addInitCommand(parent: Command): void {
  addCommand(parent, "init <repo>", "make a repo", [
    "init repo",
    "init repo --dimensions samples.yaml",
    "init /shared/repo --registry postgres://db.example.org/survey",
  ])
    .option("--dimensions <file>", "use these dimensions, written as in a repo's dimensions.yaml")
    .option("--registry <address>", "keep the registry in PostgreSQL (default: a SQLite file in the repo)")
    .option("--json", "print JSON")
    .action(async (root: string, flags: { dimensions?: string; registry?: string; json?: boolean }) => {
      const { Butler } = await import("@skyloom/butler");
      const butler = await Butler.create(root, { dimensionsFile: flags.dimensions, registry: flags.registry });
      await butler.close();
      await warnOfPassword(flags.registry);
      return flags.json ? printJson({ root: butler.root }) : print(`Made the repo ${root}.`);
    });
}

export function addMoveRegistryCommand(parent: Command): void {
  addCommand(parent, "move-registry <repo> <address>", "move a repo's registry to PostgreSQL; its files stay", [
    "move-registry repo postgres://db.example.org/survey",
  ]).action(async (root: string, address: string) => {
    const stored = await withButler(root, (butler) => butler.upkeep.moveRegistry(address));
    await warnOfPassword(address);
    print(`The registry of ${root} is now ${stored}.\nThe old one is no longer used, and can be deleted.`);
  });
}
