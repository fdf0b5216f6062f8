import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { BIN, ROOT } from "./cli.ts";
import { scratchFolder } from "./scratch.ts";

const FENCE = /^```(\w+) (run|file=\S+)\n(.*?)^```$/gms;

/** Makes `folder` a place where skyloom is installed: the command is on the path, and its imports resolve. */
function install(folder: string) {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  for (const [name, target] of Object.entries({ skyloom: ROOT, arquero: join(ROOT, "node_modules/arquero") })) {
    try {
      symlinkSync(target, join(folder, "node_modules", name));
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
  }
  const bin = scratchFolder();
  symlinkSync(BIN, join(bin, "skyloom"));
  return { ...process.env, PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter) };
}

/**
 * Follows a page's examples in `folder`, and gives what they print. A fence tagged `file=NAME` is saved under that
 * name, and one tagged `sh run` is run by bash. Those tagged `ts run` are joined, and run last as one program.
 */
export function runDocExamples(page: string, folder = scratchFolder()) {
  const env = install(folder);
  const run = (command: string, ...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: folder,
      env,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
    if (status !== 0) throw new Error(`An example in ${page} failed:\n${args.at(-1)}\n${stdout}${stderr}`);
    return stdout;
  };
  const fences = [...readFileSync(join(ROOT, page), "utf8").matchAll(FENCE)];
  if (fences.length === 0) throw new Error(`${page} has no examples to run.`);
  let printed = "";
  let program = "";
  for (const [, language, tag, code] of fences) {
    if (tag !== "run") writeFileSync(join(folder, tag.slice("file=".length)), code);
    else if (language === "sh") printed += run("bash", "-euo", "pipefail", "-c", code);
    else program += code;
  }
  if (program === "") return printed;
  writeFileSync(join(folder, "example.mts"), program);
  return printed + run(process.execPath, "--import", import.meta.resolve("tsx"), "example.mts");
}
