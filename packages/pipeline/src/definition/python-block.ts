import type { YamlNode } from "./yaml-node.ts";

const PYTHON_WORDS: Readonly<Record<string, string>> = { True: "true", False: "false", None: "null" };

function dotted(target: string): string {
  return target.replace(/\[["']([^"']+)["']\]/g, ".$1");
}

function declarativeLine(python: string): string[] {
  const retarget = /^config\.(\S+)\.retarget\((\w+)/.exec(python);
  if (retarget) return [`${dotted(retarget[1])}.target: ./tasks.ts#${retarget[2]}`];
  const assignment = /^config\.([^\s=]+) *= *(.+)$/.exec(python);
  if (!assignment) return [];
  return [`${dotted(assignment[1])}: ${assignment[2].replace(/\b(True|False|None)\b/g, (word) => PYTHON_WORDS[word])}`];
}

/** Refuses Rubin's Python configuration, and shows what it says as YAML. */
export function refusePython(node: YamlNode, python: string): never {
  const lines = python.split(/[\n;]/).flatMap((line) => declarativeLine(line.trim()));
  const example = lines.length > 0 ? lines : ["someField: 3", "someSubtask.target: ./tasks.ts#MyTask"];
  const hint = ["Set the fields as YAML instead:", "  config:", ...example.map((line) => `    ${line}`)].join("\n  ");
  return node.refuse("skyloom does not run Python configuration.", hint);
}
