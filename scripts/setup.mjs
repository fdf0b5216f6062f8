// Installs the workspace's dependencies when they are missing. Plain JavaScript: it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

// An outer `npm install --global` exports its settings, and they must not redirect the install below.
const inherited = /^npm_config_(global|prefix|location|omit|dry_run|install_links|include)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));

function run(command, ...args) {
  const shell = process.platform === "win32" && command !== process.execPath;
  const { status } = spawnSync(command, args, { cwd: root, env, shell, stdio: ["ignore", 2, 2] });
  if (status !== 0) {
    console.error(`Set-up failed at: ${command} ${args.join(" ")}`);
    process.exit(1);
  }
}

const wanted = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
if (!wanted.every((name) => existsSync(join(root, "node_modules", name)))) {
  run("npx", "--yes", manifest.packageManager, "install", "--frozen-lockfile", "--ignore-scripts", "--force");
}
if (process.argv.includes("--prepare")) run(process.execPath, "--import", "tsx", "scripts/build.ts");
