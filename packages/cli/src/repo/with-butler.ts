import type { Butler } from "@skyloom/butler";

async function closing<Result>(butler: Butler, work: (butler: Butler) => Promise<Result>): Promise<Result> {
  try {
    return await work(butler);
  } finally {
    await butler.close();
  }
}

/** For work that reads and writes no dataset's value. It starts quicker than `withStorageClasses`. */
export async function withButler<Result>(root: string, work: (butler: Butler) => Promise<Result>): Promise<Result> {
  const { Butler } = await import("@skyloom/butler");
  return closing(await Butler.open(root), work);
}

/** With a Butler that knows the storage classes of skyloom, of the repo's plugins and of `plugins`. */
export async function withStorageClasses<Result>(
  root: string,
  plugins: readonly string[],
  work: (butler: Butler) => Promise<Result>,
): Promise<Result> {
  const [{ Butler, host }, { TaskLoader }] = await Promise.all([import("@skyloom/api"), import("@skyloom/task")]);
  const loader = new TaskLoader(host);
  for (const plugin of plugins) await loader.loadPlugin(plugin);
  return closing(await Butler.open(root, { storageClasses: loader.pluginStorageClasses() }), work);
}
