// `surface.txt` is what programs may rely on. A line may be added to it, and after a release none may be taken away.
// Run this file with --record to write it again.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { ROOT, skyloomJson } from "#test/cli";
import { makeProgram } from "../../packages/cli/src/program.ts";

const RECORD = join(ROOT, "test/api/surface.txt");
const MODULES = { skyloom: "index", "skyloom/science": "science", "skyloom/report": "report" };
/** Those of every class, and of every task. */
const COMMON_MEMBERS = ["length", "name", "prototype", "constructor", "doc", "fields", "defaults", "onRegister"];

/** The members that a class adds to those of the exported classes that it extends. */
function membersOf(value, exported) {
  const members = [];
  for (
    let own = value;
    own?.prototype && own !== Error && (own === value || !exported.has(own));
    own = Object.getPrototypeOf(own)
  ) {
    const names = (holder, mark) =>
      Object.getOwnPropertyNames(holder)
        .filter((name) => !COMMON_MEMBERS.includes(name))
        .map((name) => mark + name);
    members.push(...names(own, "."), ...names(own.prototype, "#"));
  }
  return members;
}

async function moduleLines() {
  const loaded = await Promise.all(Object.keys(MODULES).map((name) => import(name)));
  const exported = new Set(loaded.flatMap(Object.values));
  return Object.entries(MODULES).flatMap(([name, file], index) => {
    const lists = readFileSync(join(ROOT, `packages/api/src/${file}.ts`), "utf8").matchAll(
      /export (?:type )?\{([^}]*)\}/g,
    );
    const declared = [...lists].flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g));
    const members = Object.entries(loaded[index]).flatMap(([key, value]) => [
      key,
      ...membersOf(value, exported).map((member) => key + member),
    ]);
    const builders = Object.keys(loaded[index].field ?? {}).map((key) => `field.${key}`);
    return [...declared, ...members, ...builders].map((item) => `export ${name} ${item}`);
  });
}

function commandLines(command, name) {
  const flags = command.options.flatMap(({ short, long }) => [short, long].filter(Boolean));
  return [
    `command ${[name, command.usage()].join(" ")}`,
    ...flags.map((flag) => `flag ${name} ${flag}`),
    ...command.commands.flatMap((child) => commandLines(child, `${name} ${child.name()}`)),
  ];
}

function taskLines() {
  return skyloomJson("tasks").flatMap(({ name, inputs, outputs, config }) => [
    `task ${name}`,
    ...[...inputs, ...outputs].map((connection) => `connection ${name} ${connection.name} ${connection.datasetType}`),
    ...config.map(({ path }) => `field ${name} ${path}`),
  ]);
}

function pipelineLines() {
  return glob.sync("pipelines/*.yaml", { cwd: ROOT }).flatMap((file) => {
    const { tasks = {}, subsets = {} } = parse(readFileSync(join(ROOT, file), "utf8"));
    return Object.keys({ ...tasks, ...subsets }).map((label) => `label ${file} ${label}`);
  });
}

test("the public surface is as recorded", async () => {
  const present = new Set([
    ...(await moduleLines()),
    ...commandLines(makeProgram(), "skyloom"),
    ...taskLines(),
    ...pipelineLines(),
  ]);
  if (process.argv.includes("--record")) writeFileSync(RECORD, `${[...present].sort().join("\n")}\n`);
  const recorded = new Set(readFileSync(RECORD, "utf8").trim().split("\n"));
  assert.equal(
    [...recorded].filter((line) => !present.has(line)),
    [],
    "these are gone, which breaks programs",
  );
  assert.equal(
    [...present].filter((line) => !recorded.has(line)),
    [],
    "these are new: record them if they are meant to be public",
  );
});

test.run();
