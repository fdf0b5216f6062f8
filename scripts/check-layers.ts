// Checks that imports point down the layers, and that each package declares just the packages that it imports.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import glob from "fast-glob";

/** Lowest first. A package may import only those before it, so the engine can never import science. */
const ORDER = [
  ...["base", "numeric", "sky", "table", "fits"],
  ...["butler", "task", "pipeline", "executor"],
  ...["survey", "measure", "simulate", "single-frame", "fgcm", "coadd"],
  ...["report", "api", "cli"],
];
const IMPORT = /(?:\bfrom |\bimport ?\(?|\bdeclare module )"([^"]+)"/g;

function faultsOf(name: string): string[] {
  if (!ORDER.includes(name)) return [`packages/${name} has no place in the layers.`];
  const manifest = `packages/${name}/package.json`;
  const declared = Object.keys(JSON.parse(readFileSync(manifest, "utf8")).dependencies ?? {});
  const used = new Set<string>();
  const faults: string[] = [];
  for (const file of glob.sync(`packages/${name}/src/**/*.ts`)) {
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(IMPORT)) {
      if (specifier.startsWith(".") && !join(dirname(file), specifier).startsWith(join("packages", name, "/"))) {
        faults.push(`${file} reaches outside its package for ${specifier}.`);
      }
      if (!specifier.startsWith("@skyloom/")) continue;
      used.add(specifier);
      const isBelow = ORDER.slice(0, ORDER.indexOf(name)).includes(specifier.slice("@skyloom/".length));
      if (!isBelow) faults.push(`${file} imports ${specifier}, which is not below ${name}.`);
      else if (!declared.includes(specifier))
        faults.push(`${file} imports ${specifier}, which ${manifest} does not list.`);
    }
  }
  return [
    ...faults,
    ...declared.filter((other) => !used.has(other)).map((other) => `${manifest} lists ${other} but never imports it.`),
  ];
}

const faults = glob.sync("*", { cwd: "packages", onlyDirectories: true }).flatMap(faultsOf);
console.log(faults.length > 0 ? faults.join("\n") : "Imports point down the layers.");
process.exitCode = faults.length > 0 ? 1 : 0;
