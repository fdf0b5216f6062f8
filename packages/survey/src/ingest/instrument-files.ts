import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { matchName, packagePath, parseYaml, readTextFile, suggest, UserError, writeFileAtomic } from "@skyloom/base";
import type { FitsFile } from "@skyloom/fits";
import type { Instrument } from "../instrument/instrument.ts";
import { parseInstrument } from "../instrument/parse-instrument.ts";

export interface InstrumentFile {
  readonly name: string;
  /** Its place in the repo. */
  readonly path: string;
  readonly instrument: Instrument;
  /** What is to be written there, if it is not there yet. */
  readonly newText?: string;
}

const MAX_BYTES = 4 * 2 ** 20;
const MAX_NAME_LENGTH = 40;

function folderOf(repoRoot: string): string {
  return join(repoRoot, "instruments");
}

function namesIn(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.filter((file) => file.endsWith(".yaml")).map((file) => basename(file, ".yaml"));
}

/** `where` names the text in errors. */
export async function instrumentFromText(
  repoRoot: string,
  name: string,
  text: string,
  where: string,
): Promise<InstrumentFile> {
  const path = join(folderOf(repoRoot), `${name}.yaml`);
  const isInPlace = existsSync(path) && readTextFile(path, MAX_BYTES) === text;
  return {
    name,
    path,
    instrument: parseInstrument(await parseYaml(text, where)),
    newText: isInPlace ? undefined : text,
  };
}

function load(repoRoot: string, name: string, source: string): Promise<InstrumentFile> {
  return instrumentFromText(repoRoot, name, readTextFile(source, MAX_BYTES), source);
}

/** The repo's file for an instrument, if it has one. */
export async function findInstrument(repoRoot: string, name: string): Promise<InstrumentFile | undefined> {
  const known = matchName(name, namesIn(folderOf(repoRoot)));
  return known === undefined ? undefined : load(repoRoot, known, join(folderOf(repoRoot), `${known}.yaml`));
}

/** An instrument of the repo, one that skyloom ships, or a YAML file, which gives it its name. */
export async function resolveInstrument(repoRoot: string, nameOrFile: string): Promise<InstrumentFile> {
  if (/\.ya?ml$|[/\\]/i.test(nameOrFile)) return load(repoRoot, basename(nameOrFile, extname(nameOrFile)), nameOrFile);
  const shippedFolder = folderOf(packagePath("repo-template"));
  const own = await findInstrument(repoRoot, nameOrFile);
  const shipped = matchName(nameOrFile, namesIn(shippedFolder));
  if (own) return own;
  if (shipped) return load(repoRoot, shipped, join(shippedFolder, `${shipped}.yaml`));
  const names = new Set([...namesIn(folderOf(repoRoot)), ...namesIn(shippedFolder)]);
  throw new UserError(`there is no instrument "${nameOrFile}".`, {
    hint: `${suggest(nameOrFile, names)} For another camera, leave out --instrument or name a YAML file.`,
  });
}

/** Writes an instrument that is new to the repo. A file that it replaces is kept beside it, ending in `.old`. */
export function saveInstrument({ path, newText }: InstrumentFile): void {
  if (newText === undefined) return;
  if (existsSync(path)) writeFileAtomic(`${path}.old`, readFileSync(path));
  writeFileAtomic(path, newText);
}

function nameFromCard(file: FitsFile, keyword: string): string | undefined {
  const text = file.hdus
    .slice(0, 2)
    .map(({ header }) => header.string(keyword))
    .find((value) => value?.trim());
  const words = text?.toLowerCase().match(/[a-z\d]+(?:\.\d+[a-z]*)?/g);
  return words?.join("-").slice(0, MAX_NAME_LENGTH);
}

/** Names each file's camera. Calibration frames often lack the card, and then go with the rest. */
export function cameraNamer(files: readonly FitsFile[]): (file: FitsFile) => string {
  const only = (keyword: string): string | undefined => {
    const names = new Set(files.flatMap((file) => nameFromCard(file, keyword) ?? []));
    return names.size === 1 ? [...names][0] : undefined;
  };
  const fallback = only("INSTRUME") ?? only("CAMERA") ?? only("TELESCOP") ?? "camera";
  return (file) => nameFromCard(file, "INSTRUME") ?? fallback;
}
