import { closestName } from "@skyloom/base";

/** Plugins load with no type check, so a misspelt option would otherwise do nothing, and say nothing. */
export function refuseMisspelling(owner: string, options: object, known: readonly string[]): void {
  for (const key of Object.keys(options)) {
    const meant = known.includes(key) ? undefined : closestName(key, known);
    if (meant) throw new TypeError(`${owner} has no option "${key}". Did you mean "${meant}"?`);
  }
}
