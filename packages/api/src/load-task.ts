import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { type TaskClass, TaskLoader } from "@skyloom/task";
import { host } from "./host.ts";

/**
 * The task that a pipeline would get for `specifier`, such as `./tasks.ts#MyTask`, with no build step.
 * A path is relative to the working folder, or to `parentUrl`: give `import.meta.url`.
 */
export async function loadTask(specifier: string, parentUrl?: string): Promise<TaskClass> {
  const folder = parentUrl === undefined ? process.cwd() : dirname(fileURLToPath(parentUrl));
  return (await new TaskLoader(host).loadTask(specifier, { where: "loadTask", folder })).taskClass;
}
