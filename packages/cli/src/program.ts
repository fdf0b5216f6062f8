import { skyloomVersion } from "@skyloom/base";
import { Command } from "commander";
import { addCommand } from "./command.ts";
import { addCertifyCommands } from "./commands/certify.ts";
import { addCollectionCommand } from "./commands/collection.ts";
import { addDemoCommand } from "./commands/demo.ts";
import { addDiffCommand } from "./commands/diff.ts";
import { addExportCommand, addImportCommand } from "./commands/exchange.ts";
import { addGetCommand } from "./commands/get.ts";
import { addIngestFgcmCommand } from "./commands/ingest-fgcm.ts";
import { addIngestFilesCommand } from "./commands/ingest-files.ts";
import { addIngestFramesCommand, addIngestRefcatCommand } from "./commands/ingest-survey.ts";
import { addInitCommand, addMoveRegistryCommand } from "./commands/init.ts";
import { addLogsCommand } from "./commands/logs.ts";
import { addPlanCommand } from "./commands/plan.ts";
import { addQueryCommand } from "./commands/query.ts";
import { addRemoveCommand } from "./commands/remove.ts";
import { addReportCommand } from "./commands/report.ts";
import { addReproduceCommand } from "./commands/reproduce.ts";
import { addRunCommand } from "./commands/run.ts";
import { addNewCommand, addSchemaCommand, addTasksCommand } from "./commands/tasks.ts";
import { addVerifyCommand } from "./commands/verify.ts";
import { addWhyCommand } from "./commands/why.ts";

/** All commands. Each imports its library only when it runs, which keeps start-up short. */
export function makeProgram(): Command {
  const program = new Command("skyloom")
    .description("Runs pipelines on a repo of datasets, and calibrates sky surveys.")
    .version(skyloomVersion())
    .exitOverride()
    .showHelpAfterError("Add --help to see what this command takes.")
    .addHelpText("after", "\nAn argument @FILE stands for the arguments in that file.\n\nExample:\n  skyloom demo");

  addDemoCommand(program);
  addInitCommand(program);
  const ingest = addCommand(program, "ingest", "add files to a repo", ["ingest frames repo night1/"]);
  addIngestFramesCommand(ingest);
  addIngestRefcatCommand(ingest);
  addIngestFgcmCommand(ingest);
  addIngestFilesCommand(ingest);
  addImportCommand(program);
  addExportCommand(program);

  addPlanCommand(program);
  addRunCommand(program);
  addLogsCommand(program);
  addWhyCommand(program);
  addDiffCommand(program);
  addReproduceCommand(program);
  addQueryCommand(program);
  addGetCommand(program);
  addCertifyCommands(program);
  addCollectionCommand(program);
  addRemoveCommand(program);
  addVerifyCommand(program);
  addMoveRegistryCommand(program);
  addReportCommand(program);
  addTasksCommand(program);
  addNewCommand(program);
  addSchemaCommand(program);
  return program;
}
