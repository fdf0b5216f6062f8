import type { Command } from "commander";

/** Adds a subcommand whose help ends in examples, each written without the leading "skyloom". */
export function addCommand(parent: Command, usage: string, description: string, examples: readonly string[]): Command {
  const lines = examples.map((example) => `  skyloom ${example}`);
  const heading = examples.length === 1 ? "Example" : "Examples";
  return parent
    .command(usage)
    .description(description)
    .addHelpText("after", `\n${heading}:\n${lines.join("\n")}`);
}

/** The parser of an option that may be given many times. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
