import * as task from "@skyloom/task";

/** A host for unit tests of plugins and pipelines: `skyloom` is the task package's source, with `extra` exports. */
export function pluginHost(builtInTasks = {}, extra = {}) {
  const hostModule = (exports) => ({ load: async () => exports, digest: () => "1" });
  const tasks = Object.keys(builtInTasks).map((name) => [name, hostModule(builtInTasks)]);
  return {
    modules: { skyloom: hostModule({ ...task, ...extra }) },
    tasks: Object.fromEntries(tasks),
    storageClasses: {},
  };
}
