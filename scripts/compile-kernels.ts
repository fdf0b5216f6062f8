import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import glob from "fast-glob";

const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--importMemory", "--use", "abort="];

/** Compiles each `packages/P/assembly/NAME.kernel.ts` to `packages/P/src/generated/NAME-wasm.ts`, if it has changed. */
export async function compileKernels(root: string): Promise<void> {
  for (const kernel of await glob("packages/*/assembly/*.kernel.ts", { cwd: root })) {
    const folder = join(root, dirname(kernel));
    const target = join(folder, "../src/generated", `${basename(kernel, ".kernel.ts")}-wasm.ts`);
    const stamp = `// Compiled from ${basename(kernel)}, sources ${sourceDigest(folder)}.\n`;
    if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) continue;
    const binary = await compile(root, kernel);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, `${stamp}export const wasmBase64: string = "${Buffer.from(binary).toString("base64")}";\n`);
  }
}

function sourceDigest(folder: string): string {
  const hash = createHash("sha256").update(FLAGS.join(" "));
  for (const file of glob.sync("**/*.ts", { cwd: folder }).sort()) hash.update(readFileSync(join(folder, file)));
  return hash.digest("hex").slice(0, 16);
}

async function compile(root: string, kernel: string): Promise<Uint8Array> {
  const { main } = await import("assemblyscript/asc");
  let binary: Uint8Array | undefined;
  const { error, stderr } = await main([kernel, "--baseDir", root, "--outFile", "out.wasm", ...FLAGS], {
    writeFile: (_name, contents) => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${kernel} does not compile:\n${stderr.toString()}`);
  return binary;
}
