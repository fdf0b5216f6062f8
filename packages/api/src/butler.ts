import { Butler as CoreButler, type StorageClass } from "@skyloom/butler";
import { TaskLoader } from "@skyloom/task";
import { host } from "./host.ts";

/** Reads and writes the datasets of a repo. It knows the built-in storage classes, and those of the repo's plugins. */
export class Butler extends CoreButler {
  protected override async findStorageClass(name: string): Promise<StorageClass | undefined> {
    if (Object.hasOwn(host.storageClasses, name)) return host.storageClasses[name]();
    const { plugins } = this.repo.settings;
    if (plugins.length === 0) return undefined;
    const loader = new TaskLoader(host);
    for (const plugin of plugins)
      await loader.loadPlugin(plugin, { where: "plugins in skyloom.yaml", folder: this.root });
    return loader.storageClass(name);
  }
}
