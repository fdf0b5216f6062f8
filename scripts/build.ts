// Builds `dist/`. With --fast, it leaves out the type declarations.
import { fileURLToPath } from "node:url";
import { compileKernels } from "./compile-kernels.ts";
import { emitTypes } from "./emit-types.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
await compileKernels(root);
// Imported late: the packages that it imports need the compiled kernels.
const { bundle, writeCodeDigests } = await import("./bundle.ts");
await bundle(root);
await writeCodeDigests(root);
if (!process.argv.includes("--fast")) emitTypes(root);
