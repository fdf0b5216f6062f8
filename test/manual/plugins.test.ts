import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import glob from "fast-glob";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { ROOT, skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { folderWithRawRepo } from "#test/small-repo";

const { folder, repo } = folderWithRawRepo();

test("the page on pipelines runs, and the schema accepts right pipelines only", () => {
  assert.match(runDocExamples("docs/pipelines.md", folder), /photoCal: 2 to run/);
  const isValid = new Ajv({ strict: false }).compile(
    JSON.parse(readFileSync(join(folder, "pipeline.schema.json"), "utf8")),
  );
  for (const file of [...glob.sync("pipelines/*.yaml", { cwd: ROOT, absolute: true }), join(folder, "night.yaml")]) {
    assert.ok(isValid(parse(readFileSync(file, "utf8"))), `${file}: ${JSON.stringify(isValid.errors)}`);
  }
  const withConfig = (config) => ({ tasks: { a: { class: "PhotoCalTask", config } } });
  assert.ok(isValid(withConfig({ nSigma: 3, "sourceSelector.mine.x": 1 })));
  for (const wrong of [{ taks: {} }, withConfig({ nSgima: 3 }), withConfig({ nSigma: "three" })])
    assert.not.ok(isValid(wrong));
});

test("the page on plugins runs, and its task, selector and measurement take effect", () => {
  assert.match(runDocExamples("docs/plugins.md", folder), /20\.00\n$/);
  const { mag } = skyloomJson("get", repo, "depth", "band=r");
  assert.ok(mag > 19 && mag < 23, `${mag}`);
  const [source] = skyloomJson("get", repo, "src", "band=r");
  assert.ok(source.my_Seeing_fwhm > 1.5 && source.my_Seeing_fwhm < 6);
  assert.match(skyloom("tasks", `${folder}/depth.ts#DepthTask`), /calexp.photoCalib[\s\S]*minSignalToNoise: 10/);
});

test("a new task passes its test and runs, and is never written over", () => {
  skyloom("new", "task", "count-stars", "--dir", folder);
  const { status, stdout } = spawnSync(process.execPath, ["--test", "count-stars.test.mjs"], {
    cwd: folder,
    encoding: "utf8",
  });
  assert.is(status, 0, stdout);
  assert.is(skyloomJson("run", repo, join(folder, "count-stars.yaml#countStars")).executed, 2);
  assert.ok(skyloomJson("get", repo, "countStars_summary", "band=g").count > 20);
  assert.match(trySkyloom(["new", "task", "CountStars", "--dir", folder]).stderr, /already there/);
});

test.run();
