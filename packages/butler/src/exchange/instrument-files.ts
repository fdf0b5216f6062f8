import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath, writeFileAtomic } from "@skyloom/base";
import { INSTRUMENTS_FOLDER } from "./parcel.ts";

const readIfThere = (path: string): Buffer | undefined => (existsSync(path) ? readFileSync(path) : undefined);

/**
 * Copies the files of these instruments from one repo or export to another, and gives warnings. A file that the
 * user has edited is never replaced.
 */
export function copyInstrumentFiles(source: string, target: string, instruments: readonly unknown[]): string[] {
  const folder = join(source, INSTRUMENTS_FOLDER);
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  const wanted = new Set(instruments.map((name) => `${name}.yaml`));
  const warnings: string[] = [];
  for (const { name } of entries.filter((entry) => entry.isFile() && wanted.has(entry.name))) {
    const bytes = readFileSync(join(folder, name));
    const path = join(target, INSTRUMENTS_FOLDER, name);
    const present = readIfThere(path);
    if (present?.equals(bytes)) continue;
    const isAsShipped = present && readIfThere(packagePath("repo-template", INSTRUMENTS_FOLDER, name))?.equals(present);
    if (!present || isAsShipped) writeFileAtomic(path, bytes);
    else warnings.push(`${path} differs from the export's, and was kept. Runs here will use it.`);
  }
  return warnings;
}
