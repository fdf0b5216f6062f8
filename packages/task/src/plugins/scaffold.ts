import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError, writeFileAtomic } from "@skyloom/base";

interface Names {
  /** Such as `CountStarsTask`. */
  readonly task: string;
  /** Such as `countStars`. */
  readonly label: string;
  /** Such as `count-stars`. */
  readonly file: string;
}

// The test is JavaScript and loads the task through skyloom, so that Node alone can run it.
const taskSource = ({ task, label }: Names): string => `import { defineTask, field } from "skyloom";

export const ${task} = defineTask({
  doc: "Counts the sources of a frame that are well measured.",
  dimensions: ["visit", "detector"],
  config: {
    minSignalToNoise: field.number({ default: 10, min: 0, doc: "Sources below this are not counted." }),
  },
  inputs: { sources: { datasetType: "src", storageClass: "Table" } },
  outputs: { summary: { datasetType: "${label}_summary", storageClass: "Json" } },
  run({ sources }, { config, log }) {
    const flux = sources.numbers("base_PsfFlux_instFlux");
    const error = sources.numbers("base_PsfFlux_instFluxErr");
    const count = flux.filter((value, row) => value / error[row] >= config.minSignalToNoise).length;
    log.info(\`\${count} of \${sources.numRows} sources are counted.\`);
    return { summary: { count } };
  },
});
`;

const testSource = ({ task, file }: Names): string => `import assert from "node:assert/strict";
import { test } from "node:test";
import { loadTask, runTask, Table } from "skyloom";

const ${task} = await loadTask("./${file}.ts#${task}", import.meta.url);

test("counts the sources at or above the threshold", async () => {
  const sources = new Table({ base_PsfFlux_instFlux: [900, 200, 30], base_PsfFlux_instFluxErr: [10, 10, 10] });
  const { outputs } = await runTask(${task}, { sources }, { config: { minSignalToNoise: 20 } });
  assert.deepEqual(outputs.summary, { count: 2 });
});
`;

const pipelineSource = ({ task, label, file }: Names): string => `description: Single-frame processing, then ${label}.
imports: process-ccd
tasks:
  ${label}:
    class: ./${file}.ts#${task}
    config:
      minSignalToNoise: 20
`;

function namesFrom(name: string): Names {
  if (!/^[A-Za-z][\w-]{0,60}$/.test(name)) {
    throw new UserError(`"${name}" cannot name a task.`, { hint: "Use letters and digits, as in CountStars." });
  }
  const task = name.replace(/(?:^|[-_]+)(\w?)/g, (_, initial: string) => initial.toUpperCase());
  const stem = task.replace(/(?<=.)Task$/, "");
  return {
    task,
    label: stem[0].toLowerCase() + stem.slice(1),
    file: stem.replace(/([a-z\d])([A-Z])/g, "$1-$2").toLowerCase(),
  };
}

/** Writes a working task, its test and a pipeline that runs it, and gives their paths. It overwrites nothing. */
export function scaffoldTask(name: string, folder: string): { task: string; test: string; pipeline: string } {
  const names = namesFrom(name);
  const stem = join(folder, names.file);
  const paths = { task: `${stem}.ts`, test: `${stem}.test.mjs`, pipeline: `${stem}.yaml` };
  const taken = Object.values(paths).find((path) => existsSync(path));
  if (taken)
    throw new UserError("this file is already there.", {
      where: taken,
      hint: "Choose another name, or another folder.",
    });
  writeFileAtomic(paths.task, taskSource(names));
  writeFileAtomic(paths.test, testSource(names));
  writeFileAtomic(paths.pipeline, pipelineSource(names));
  return paths;
}
