import { canonicalText } from "@skyloom/base";
import { className, type Setting } from "@skyloom/task";

/** A setting's value as it would be written in a pipeline. */
export function formatValue(setting: Setting): string {
  if (setting.kind === "target") return className(setting.value);
  return setting.value === undefined ? "(required)" : canonicalText(setting.value);
}

/** One line for each setting, with where it was set. */
export function formatConfig(settings: readonly Setting[]): string {
  const shown = settings.filter((setting) => setting.kind !== "value" || !setting.field.deprecated);
  return shown
    .map((setting) => `${setting.path}: ${formatValue(setting)}  # ${setting.origin?.where ?? "default"}`)
    .join("\n");
}
