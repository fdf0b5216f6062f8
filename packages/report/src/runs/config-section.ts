import type { PortableTask } from "@skyloom/pipeline";
import type { ReportBlock } from "../page/blocks.ts";
import { counted } from "../wording.ts";
import type { RunHistory } from "./history.ts";

function configGroup({ id, identity, origins }: PortableTask, className: string): ReportBlock {
  const paths = Object.keys(identity.config).sort((a, b) => Number(b in origins) - Number(a in origins));
  const changed = paths.filter((path) => path in origins).length;
  const rows = paths.map((path) => ({
    Setting: path,
    Value: identity.config[path],
    "Set at": origins[path] ?? "default",
  }));
  return {
    kind: "group",
    title: id,
    note: `${className}: ${counted(paths.length, "setting")}${changed > 0 ? `, ${changed} changed from the default` : ""}`,
    blocks: [rows.length > 0 ? { kind: "table", rows } : { kind: "text", text: "This task has no settings." }],
  };
}

export function configBlocks({ tasks }: RunHistory): ReportBlock[] {
  const groups = tasks.flatMap(({ configs, className }) => configs.map((config) => configGroup(config, className)));
  if (groups.length === 0) return [];
  return [
    { kind: "text", text: "Every setting that can change a product, with those that were set first." },
    ...groups,
  ];
}
