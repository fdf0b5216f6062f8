import { resolve } from "node:path";
import type { Command } from "commander";
import { addCommand, collect } from "../command.ts";
import { EXIT_FAILED, print, printJson, warn } from "../output.ts";
import { collectionsOption } from "../repo/query-options.ts";

interface Flags {
  readonly to: string;
  readonly collections?: string[];
  readonly frames?: number;
  readonly plugin?: string[];
  readonly json?: boolean;
}

export function addReportCommand(parent: Command): void {
  addCommand(parent, "report <repo>", "write one HTML page on what ran, what failed, and how good the calibration is", [
    "report repo --to report.html",
    "report repo --collections trial --frames 100 --plugin ./my-section.ts",
  ])
    .option("--to <file>", "where to write the page", "report.html")
    .addOption(collectionsOption())
    .option("--frames <count>", "how many of the worst frames to show in detail (default: 24)", Number)
    .option("--plugin <file|package>", "add this plugin's sections; may be repeated", collect)
    .option("--json", "print JSON")
    .action(async (repo: string, { to, collections, frames, plugin: plugins, json }: Flags) => {
      const { writeReport } = await (await import("@skyloom/api")).loadReportWriter();
      const { problems } = await writeReport(repo, to, { collections, frames, plugins });
      for (const problem of problems) warn(problem);
      if (problems.length > 0) process.exitCode = EXIT_FAILED;
      if (json) printJson({ path: resolve(to), problems });
      else print(`Wrote ${to}. Open it in a browser.`);
    });
}
