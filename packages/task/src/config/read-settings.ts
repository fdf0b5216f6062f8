import { dirname, resolve } from "node:path";
import { isMapping, matchName, readYamlFile } from "@skyloom/base";
import { Task } from "../task.ts";
import { draftOfTask, type Origin } from "./draft.ts";
import type { ConfigOf, ValueField } from "./field-types.ts";
import { freezeConfig } from "./freeze.ts";
import { applyInCode, applyOverride } from "./override.ts";

/** Reads a YAML file of settings, checked as a task's config is. With no file, gives the defaults. */
export async function readSettings<F extends Record<string, ValueField>>(
  fields: F,
  path: string | undefined,
): Promise<ConfigOf<F>> {
  const holder = Task.withConfig(fields);
  const draft = draftOfTask(holder, applyInCode);
  if (path !== undefined) {
    const file = await readYamlFile(path);
    const entries = isMapping(file.value) ? Object.entries(file.value) : [["", file.value ?? {}] as const];
    for (const [key, value] of entries) {
      if (value === null) continue;
      const origin = (): Origin => ({ where: file.where([key]), folder: dirname(resolve(path)) });
      // Plain values name no subtask to load, so one step applies them.
      applyOverride(draft, { path: matchName(key, Object.keys(fields)) ?? key, value, origin }).next();
    }
  }
  return freezeConfig(holder, draft) as ConfigOf<F>;
}
