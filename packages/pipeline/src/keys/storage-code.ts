import type { ConfiguredTask, PipelineTaskClass, TaskIdentity, TaskLoader } from "@skyloom/task";

/** Adds the code of each plugin's storage class that a task names only in text, and so does not import. */
export async function withStorageCode(
  loader: TaskLoader,
  { taskClass }: ConfiguredTask,
  identity: TaskIdentity,
): Promise<TaskIdentity> {
  const { inputs, outputs } = (taskClass as PipelineTaskClass).definition;
  const named = Object.values({ ...inputs, ...outputs }).map(({ storageClass }) => storageClass);
  const code = { ...identity.code };
  for (const storageClass of loader.pluginStorageClasses().filter(({ name }) => named.includes(name))) {
    for (const [path, exports] of loader.plugins) {
      const exported = Object.keys(exports).find((name) => exports[name] === storageClass);
      if (exported) code[`the storage class ${storageClass.name}`] ??= await loader.codeDigest(`${path}#${exported}`);
    }
  }
  return { ...identity, code };
}
