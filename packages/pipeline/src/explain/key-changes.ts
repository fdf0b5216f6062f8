import { canonicalText } from "@skyloom/base";
import type { Records } from "@skyloom/task";
import type { PortableTask } from "../keys/portable-task.ts";

const MAX_VALUE_LENGTH = 60;

/** One way in which two versions of a task differ. */
export interface TaskChange {
  readonly kind: "config" | "code" | "instrument" | "connection";
  readonly description: string;
}

const brief = (text: string): string =>
  text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}...` : text;

function differingKeys<T>(before: Readonly<Record<string, T>>, after: Readonly<Record<string, T>>): string[] {
  const keys = new Set([...Object.keys(after), ...Object.keys(before)]);
  return [...keys].filter(
    (key) => before[key] !== after[key] && canonicalText(before[key]) !== canonicalText(after[key]),
  );
}

function configChanges(before: PortableTask, after: PortableTask): string[] {
  const [old, now] = [before.identity.config, after.identity.config];
  // Fields come and go with a choice or with the code, and that change is told by itself.
  const paths = differingKeys(old, now).filter((path) => path in old && path in now);
  return paths.map((path) => {
    const origin = after.origins[path];
    const source =
      origin === undefined ? "the default" : `set ${origin === "command line" ? "on the" : "at"} ${origin}`;
    if (now[path].startsWith("sha256:")) return `the file for ${path} changed, ${source}`;
    return `${path} ${brief(old[path])} -> ${brief(now[path])}, ${source}`;
  });
}

function codeChanges(before: PortableTask, after: PortableTask): string[] {
  return differingKeys(before.identity.code, after.identity.code).map((path) => {
    const [old, now] = [before, after].map(({ spec }) => (path === "task" ? spec.source : spec.config[path]));
    const [oldName, name] = [old, now].map((source) =>
      String(source ?? "the default")
        .split("#")
        .at(-1),
    );
    if (oldName !== name) return `${path} ${oldName} -> ${name}`;
    return `the code of ${now === undefined ? path : name} changed`;
  });
}

function connectionChanges(before: PortableTask, after: PortableTask): string[] {
  const [old, now] = [before, after].map(({ inputs, outputs }) => {
    const ports = [...inputs, ...outputs].map(
      (port) => [port.name, [port.datasetType, Reflect.get(port, "component")]] as const,
    );
    return Object.fromEntries(ports.map(([name, parts]) => [name, parts.filter(Boolean).join(".") || "none"]));
  });
  return differingKeys(old, now).map((name) => `connections.${name} ${old[name] ?? "none"} -> ${now[name] ?? "none"}`);
}

function compareTasks(before: PortableTask, after: PortableTask): TaskChange[] {
  const descriptions = {
    config: configChanges(before, after),
    code: codeChanges(before, after),
    instrument: differingKeys(before.instrument, after.instrument).map(
      (key) => `${key} changed in the instrument's file`,
    ),
    connection: connectionChanges(before, after),
  };
  return Object.entries(descriptions).flatMap(([kind, list]) =>
    list.map((description) => ({ kind: kind as TaskChange["kind"], description })),
  );
}

const comparisons = new WeakMap<PortableTask, Map<PortableTask, TaskChange[]>>();

/** Compares the parts of two tasks that count in a key. */
export function taskChanges(before: PortableTask, after: PortableTask): TaskChange[] {
  const known = comparisons.get(before) ?? new Map<PortableTask, TaskChange[]>();
  const changes = known.get(after) ?? compareTasks(before, after);
  comparisons.set(before, known.set(after, changes));
  return changes;
}

/** A field that is empty and one that is left out are the same. */
export function recordChanges(before: Records, after: Records): string[] {
  return Object.keys({ ...before, ...after }).flatMap((element) => {
    const fields = differingKeys(before[element] ?? {}, after[element] ?? {});
    return fields.length > 0 ? [`the ${element} record changed: ${fields.join(", ")}`] : [];
  });
}
