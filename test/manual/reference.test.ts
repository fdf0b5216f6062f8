import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import glob from "fast-glob";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "#test/cli";
import { referencePages } from "../../scripts/reference-pages.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const pages = await referencePages();

test("the generated pages match the code", () => {
  for (const [path, text] of Object.entries(pages))
    assert.ok(read(path) === text, `${path} is out of date: npm run docs`);
});

test("every command's help has an example of that command", () => {
  const sections = pages["docs/reference/commands.md"].split("\n## ").slice(1);
  assert.ok(sections.length > 20);
  for (const section of sections)
    assert.match(section, new RegExp(`Examples?:\n(.*\n)*  ${section.split("\n")[0]}\\b`));
});

test("every link in the manual leads somewhere, and the README leads to every page", () => {
  const docs = glob.sync("docs/**/*.md", { cwd: ROOT });
  for (const page of ["README.md", "CONTRIBUTING.md", ...docs]) {
    const prose = read(page)
      .replace(/```.*?```/gs, "")
      .replace(/`[^`\n]*`/g, "");
    for (const [, target] of prose.matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)) {
      assert.ok(existsSync(join(ROOT, dirname(page), target)), `${page} links to ${target}`);
    }
  }
  for (const page of docs) assert.match(read("README.md"), `(${page})`);
});

test.run();
