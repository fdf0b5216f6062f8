import { UserError, writeFileAtomic } from "@skyloom/base";
import { MAIN_CHAIN } from "@skyloom/butler";
import { isReportSection, type ReportSection, renderReport } from "@skyloom/report";
import { TaskLoader } from "@skyloom/task";
import { Butler } from "./butler.ts";
import { host } from "./host.ts";

export interface ReportOptions {
  /** What to report on. By default, `main`. */
  readonly collections?: readonly string[];
  /** How many of the worst frames to show in detail. */
  readonly frames?: number;
  /** Files or packages whose sections are added, besides the plugins that the repo's skyloom.yaml lists. */
  readonly plugins?: readonly string[];
  readonly sections?: readonly ReportSection[];
}

class ReportButler extends Butler {
  async loadPlugins(specifiers: readonly string[]): Promise<TaskLoader> {
    const loader = new TaskLoader(host);
    const origin = { where: "plugins in skyloom.yaml", folder: this.root };
    for (const specifier of this.repo.settings.plugins) await loader.loadPlugin(specifier, origin);
    for (const specifier of specifiers) await loader.loadPlugin(specifier);
    for (const storageClass of loader.pluginStorageClasses()) this.repo.addStorageClass(storageClass);
    return loader;
  }
}

/** Writes a repo's report as one HTML page. `problems` says why any part of it could not be made. */
export async function writeReport(
  repo: string,
  path: string,
  options: ReportOptions = {},
): Promise<{ problems: readonly string[] }> {
  const { collections = [MAIN_CHAIN], frames, plugins = [], sections = [] } = options;
  if (!/\.html?$/i.test(path))
    throw new UserError("a report is an HTML page.", { where: path, hint: "End the name in .html." });
  const butler = (await ReportButler.open(repo, { collections })) as ReportButler;
  try {
    const exported = [...(await butler.loadPlugins(plugins)).plugins.values()].flatMap((exports) =>
      Object.values(exports),
    );
    const all = [...new Set([...exported.filter(isReportSection), ...sections])];
    const { html, problems } = await renderReport(butler, { collections, frames, sections: all });
    writeFileAtomic(path, html);
    return { problems };
  } finally {
    await butler.close();
  }
}
