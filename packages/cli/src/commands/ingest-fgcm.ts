import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { note, print, printJson } from "../output.ts";
import { count } from "../repo/format.ts";
import { terminalLogger } from "./ingest-survey.ts";

export function addIngestFgcmCommand(ingest: Command): void {
  const examples = ["ingest fgcm repo survey.yml", "ingest fgcm repo des.yml --instrument decam"];
  addCommand(ingest, "fgcm <repo> <config>", "add a survey from the files and config of standalone fgcm", examples)
    .option("--instrument <name>", "the survey's name in the repo; fgcm by default")
    .option("--json", "print the result as JSON")
    .action(async (repo: string, config: string, { instrument, json }: { instrument?: string; json?: boolean }) => {
      const [{ ingestFgcm }, { withStorageClasses }] = await Promise.all([
        import("@skyloom/fgcm"),
        import("../repo/with-butler.ts"),
      ]);
      const result = await withStorageClasses(repo, [], (butler) =>
        ingestFgcm(butler, config, { instrument, log: terminalLogger() }),
      );
      if (result.unusedKeys.length > 0) note(`These keys are not used: ${result.unusedKeys.join(", ")}.`);
      if (json) return printJson(result);
      const { observations, visits, detectors, changed } = result;
      const content = `${count(observations, "observation")} in ${count(visits, "visit")} of ${count(detectors, "detector")}`;
      print(`${result.instrument}: ${content}${changed ? "" : ", as before"}.`);
    });
}
