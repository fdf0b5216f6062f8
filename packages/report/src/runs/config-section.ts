import { canonicalText, counted } from "@skyloom/base";
import type { PortableTask } from "@skyloom/pipeline";
import type { ReportBlock } from "../page/blocks.ts";
import type { RunHistory, TaskHistory } from "./history.ts";

/** The configs that a task ran with, each once. The pipeline's own is left out if an instrument's always replaced it. */
function distinctConfigs({ configs, quanta, label }: TaskHistory): PortableTask[] {
  const isOwnUsed = configs.length === 1 || quanta.some(({ task }) => task === label);
  const used = configs.filter(({ id }) => isOwnUsed || id !== label);
  return [...new Map(used.map((config) => [canonicalText(config.identity.config), config])).values()];
}

function configGroup({ identity, origins }: PortableTask, title: string, className: string): ReportBlock {
  const paths = Object.keys(identity.config).sort((a, b) => Number(b in origins) - Number(a in origins));
  const setCount = paths.filter((path) => path in origins).length;
  const rows = paths.map((path) => ({
    Setting: path,
    Value: identity.config[path],
    "Set at": origins[path] ?? "default",
  }));
  return {
    kind: "group",
    title,
    note: `${className}: ${counted(paths.length, "setting")}${setCount > 0 ? `, ${setCount} overridden` : ""}`,
    blocks: [rows.length > 0 ? { kind: "table", rows } : { kind: "text", text: "This task has no settings." }],
  };
}

export function configBlocks({ tasks }: RunHistory): ReportBlock[] {
  const groups = tasks.flatMap((task) =>
    distinctConfigs(task).map((config, i, all) => {
      const title = all.length > 1 ? `${task.label}, config ${i + 1} of ${all.length}` : task.label;
      return configGroup(config, title, task.className);
    }),
  );
  if (groups.length === 0) return [];
  return [{ kind: "text", text: "Every setting that can change a product. Overrides come first." }, ...groups];
}
