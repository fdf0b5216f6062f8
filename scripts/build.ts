import { fileURLToPath } from "node:url";
import { compileKernels } from "./compile-kernels.ts";

await compileKernels(fileURLToPath(new URL("..", import.meta.url)));
