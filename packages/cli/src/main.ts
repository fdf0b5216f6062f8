import { codeOf, explainFileError, messageOf, UserError } from "@skyloom/base";
import { CommanderError } from "commander";
import { expandArgumentFiles } from "./argument-files.ts";
import { joinIdWords } from "./id-arguments.ts";
import { EXIT_BAD_INPUT, EXIT_FAILED } from "./output.ts";
import { makeProgram } from "./program.ts";

function report(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  const error = explainFileError(thrown);
  if (process.env.SKYLOOM_DEBUG) console.error(error);
  if (error instanceof UserError) {
    console.error(`error: ${error.message}`);
    return EXIT_BAD_INPUT;
  }
  console.error(
    `error: ${messageOf(error)}\n  This may be a fault in skyloom. Set SKYLOOM_DEBUG=1 to see where it arose.`,
  );
  return EXIT_FAILED;
}

/** Runs one command, and gives its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // A reader such as `head` may close the pipe early, and that is no fault.
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") process.exit(report(error));
  });
  // Nor is a run given up because its progress can no longer be shown.
  process.stderr.on("error", () => {});
  // Whatever a plugin prints as it loads must not spoil the answer on standard output.
  globalThis.console = new console.Console(process.stderr);
  try {
    await makeProgram().parseAsync(joinIdWords(expandArgumentFiles(args)), { from: "user" });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    return report(error);
  }
}
