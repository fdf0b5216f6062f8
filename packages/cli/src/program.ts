import { skyloomVersion } from "@skyloom/base";
import { Command } from "commander";
import { addCommand } from "./command.ts";
import { addIngestFramesCommand, addIngestRefcatCommand } from "./commands/ingest-survey.ts";
import { addPlanCommand } from "./commands/plan.ts";
import { addRunCommand } from "./commands/run.ts";
import { addNewCommand, addSchemaCommand, addTasksCommand } from "./commands/tasks.ts";

/** All commands. Each imports its library only when it runs, which keeps start-up short. */
export function makeProgram(): Command {
  const program = new Command("skyloom")
    .description("Runs pipelines on a repo of datasets, and calibrates sky surveys.")
    .version(skyloomVersion())
    .exitOverride()
    .showHelpAfterError("Add --help to see what this command takes.")
    .addHelpText("after", "\nAn argument @FILE stands for the arguments in that file.\n\nExample:\n  skyloom demo");

  const ingest = addCommand(program, "ingest", "add files to a repo", ["ingest frames repo night1/"]);
  addIngestFramesCommand(ingest);
  addIngestRefcatCommand(ingest);

  addPlanCommand(program);
  addRunCommand(program);
  addTasksCommand(program);
  addNewCommand(program);
  addSchemaCommand(program);
  return program;
}
