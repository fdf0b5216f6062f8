import { readFileSync } from "node:fs";
import { packagePath } from "@skyloom/base";
import type { Host, HostModule } from "@skyloom/task";
import { STORAGE_CLASSES, TASK_PACKAGES } from "./built-ins.ts";

let digests: Readonly<Record<string, string>> | undefined;

function hostModule(name: string, load: HostModule["load"]): HostModule {
  const digest = (): string => {
    digests ??= JSON.parse(readFileSync(packagePath("dist", "code-digests.json"), "utf8")) as Record<string, string>;
    return digests[name];
  };
  return { load, digest };
}

/** This copy of skyloom, as the engine and plugins see it. */
export const host: Host = {
  modules: {
    // Upgrading the engine or the report changes no product, so it redoes no plugin's work.
    skyloom: { load: () => import("./index.ts"), digest: () => "" },
    "skyloom/report": { load: () => import("./report.ts"), digest: () => "" },
    "skyloom/science": hostModule("skyloom/science", () => import("./science.ts")),
  },
  tasks: Object.fromEntries(
    TASK_PACKAGES.flatMap(({ tasks, load }) => tasks.map((name) => [name, hostModule(name, load)])),
  ),
  storageClasses: STORAGE_CLASSES,
};
