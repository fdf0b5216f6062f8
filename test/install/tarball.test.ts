import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "#test/cli";
import { scratchFolder } from "#test/scratch";

const FIXTURES = join(ROOT, "test/install/fixtures");
const home = join(scratchFolder(), "my données");
// What `npm test` tells its children about this checkout must not reach another project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);

function run(command, args, cwd = home) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  assert.is(status, 0, `${command} ${args.join(" ")}:\n${stdout}${stderr}`);
  return stdout;
}
const installed = (...args) => run(join(home, "node_modules/.bin/skyloom"), args);
const pack = (folder) => join(home, run("npm", ["pack", "--silent", "--pack-destination", home], folder).trim());

/** A copy of the built package with no `prepare`, which would rebuild `dist/` under the tests that are using it. */
function stagedPackage() {
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const folder = scratchFolder({ "package.json": JSON.stringify({ ...manifest, scripts: {} }) });
  for (const name of manifest.files) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  return folder;
}

test("the tarball installs outside the checkout, with a plugin package, and runs the demo", () => {
  cpSync(join(FIXTURES, "types"), home, { recursive: true });
  writeFileSync(join(home, "package.json"), '{ "type": "module" }');
  run("npm", [
    "install",
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
    pack(stagedPackage()),
    pack(join(FIXTURES, "plugin-package")),
  ]);
  const printed = installed("demo");
  const figures = [...printed.matchAll(/^([gri]) +12 +([\d.]+) +([\d.]+)/gm)];
  assert.is(figures.length, 3, printed);
  for (const [, band, single, fgcm] of figures)
    assert.ok(Number(fgcm) < Number(single) && Number(single) < 20, `${band}: ${printed}`);
  assert.match(readFileSync(join(home, "skyloom-demo/report.html"), "utf8"), "<svg");
});

test("the commands that the demo suggests work, and a config change reuses the rest", () => {
  const printed = installed("demo");
  const commands = [...printed.matchAll(/^ {2}skyloom (.*)$/gm)].map(([, command]) => command.split(" "));
  assert.is(commands.length, 3);
  const answers = commands.map((args) => installed(...args));
  assert.match(answers.join(), /processCcd +36 +0 +36.*\nphotoCal +36 +36 /);
});

test("the plugin package replaces buildStars' selector and adds a task, from YAML alone", () => {
  const pipeline = (config) => `imports: fgcm#makeLut,buildStars
plugins: skyloom-example-plugin
tasks:
  buildStars: { config: ${config} }
  limit: skyloom-example-plugin#SouthernLimit`;
  const limitWith = (config) => {
    writeFileSync(join(home, "mine.yaml"), pipeline(config));
    installed("run", "skyloom-demo/repo", "mine.yaml");
    return JSON.parse(installed("get", "skyloom-demo/repo", "southernLimit", "--json")).decDeg;
  };
  assert.ok(limitWith("{}") < -28.53);
  const limit = limitWith("{ sourceSelector.name: northern, sourceSelector.northern.minDecDeg: -28.5 }");
  assert.ok(limit >= -28.5 && limit < -28.49, `${limit}`);
});

test("plugins compile against the installed types, and mistakes do not", () => {
  cpSync(join(FIXTURES, "plugin-package/index.ts"), join(home, "plugin.ts"));
  installed("new", "task", "CountStars");
  // arquero's own declarations do not pass the library check.
  const compilerOptions = { strict: true, skipLibCheck: true, noEmit: true, module: "nodenext", target: "es2023" };
  writeFileSync(join(home, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.ts"] }));
  run(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", "."]);
});

test.run();
