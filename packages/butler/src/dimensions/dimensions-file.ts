import { isMapping, type KeyPath, matchName, readYamlFile, suggest, UserError, type YamlFile } from "@skyloom/base";
import type { DimensionElement, FieldType, KeyType } from "./element.ts";
import { Universe } from "./universe.ts";
import { quote } from "./values.ts";

const MAX_ELEMENTS = 100;
const MAX_FIELDS = 200;
const MAX_HTM_LEVEL = 20;
const NAME = /^[A-Za-z][A-Za-z0-9_]{0,39}$/;
const RESERVED = /^(and|or|not|in|is|null|true|false|between|overlaps|id|run|region|timespan)$/i;
const SHARED_KEYS = ["doc", "requires", "fields", "timespan", "region"];
const KEYS_OF = {
  dimensions: [...SHARED_KEYS, "type", "implies", "aliases", "alternateKey", "governor", "indexed", "htmLevel"],
  relations: [...SHARED_KEYS, "alwaysJoin"],
};
const KEY_TYPES: readonly KeyType[] = ["integer", "string"];
const FIELD_TYPES: readonly FieldType[] = [...KEY_TYPES, "float", "boolean"];

/** One mapping of the file, with checked access to its values. */
class Entry {
  readonly values: Readonly<Record<string, unknown>>;

  constructor(
    private readonly file: YamlFile,
    private readonly path: KeyPath,
    value: unknown,
  ) {
    if (value != null && !isMapping(value)) this.refuse("expected lines of the form `key: value` here.");
    this.values = isMapping(value) ? value : {};
  }

  refuse(what: string, key?: string, hint?: string): never {
    throw new UserError(what, { where: this.file.where(key ? [...this.path, key] : this.path), hint });
  }

  allowOnly(keys: readonly string[]): void {
    const unknown = Object.keys(this.values).find((key) => !keys.includes(key));
    if (unknown !== undefined) this.refuse(`unknown key "${unknown}".`, unknown, suggest(unknown, keys));
  }

  child(key: string): Entry {
    return new Entry(this.file, [...this.path, key], this.values[key]);
  }

  flag(key: string): boolean {
    const value = this.values[key] ?? false;
    return typeof value === "boolean" ? value : this.refuse(`${key} must be true or false.`, key);
  }

  names(key: string): string[] {
    const names = [this.values[key] ?? []].flat();
    for (const name of names) this.checkName(name, key);
    return names as string[];
  }

  choice<Choice extends string>(key: string, choices: readonly Choice[]): Choice {
    const value = this.values[key];
    const what = value === undefined ? `${key} is missing.` : `${quote(value)} is not a type.`;
    return matchName(String(value), choices) ?? this.refuse(what, key, `Use ${choices.join(" or ")}.`);
  }

  checkName(name: unknown, key?: string): void {
    if (typeof name === "string" && NAME.test(name) && !RESERVED.test(name) && !(name in Object.prototype)) return;
    const hint = "Use up to 40 letters, digits and underscores, starting with a letter, and no word of a query.";
    this.refuse(`${quote(name)} cannot be used as a name.`, key, hint);
  }
}

/** Reads and checks a file in the form of `repo-template/dimensions.yaml`. */
export async function readDimensionsFile(path: string): Promise<Universe> {
  const file = await readYamlFile(path);
  const root = new Entry(file, [], file.value);
  root.allowOnly(Object.keys(KEYS_OF));
  const elements: DimensionElement[] = [];
  for (const section of ["dimensions", "relations"] as const) {
    const entries = root.child(section);
    for (const name of Object.keys(entries.values)) {
      if (elements.length === MAX_ELEMENTS)
        root.refuse(`at most ${MAX_ELEMENTS} dimensions and relations are allowed.`);
      const entry = entries.child(name);
      entry.allowOnly(KEYS_OF[section]);
      const element =
        section === "dimensions" ? readDimension(name, entry, elements) : readRelation(name, entry, elements);
      checkNames(element, entry, elements);
      elements.push(element);
    }
  }
  if (elements.length === 0) root.refuse("no dimensions are declared.", undefined, "List them under `dimensions:`.");
  return new Universe(elements);
}

function readDimension(name: string, entry: Entry, earlier: readonly DimensionElement[]): DimensionElement {
  const shared = readShared(name, entry, earlier);
  const element = { ...shared, keys: [...shared.keys, name] };
  if (entry.values.htmLevel !== undefined) return { ...element, ...readHtm(entry) };
  const implied = earlierDimensions(entry, "implies", earlier);
  for (const other of implied) {
    const missing = other.keys.find((key) => key !== other.name && !element.keys.includes(key));
    if (missing) entry.refuse(`${name} implies ${other.name}, so it must require ${missing}.`, "implies");
    if (element.keys.includes(other.name)) entry.refuse(`${name} both requires and implies ${other.name}.`, "implies");
  }
  const alternateKey = entry.names("alternateKey");
  const stray = alternateKey.find((field) => !Object.hasOwn(element.fields, field));
  if (stray) entry.refuse(`${name} has no field "${stray}".`, "alternateKey");
  const isGovernor = entry.flag("governor");
  if (isGovernor && shared.keys.length > 0) entry.refuse("a governor cannot require other dimensions.", "governor");
  return {
    ...element,
    keyType: entry.choice("type", KEY_TYPES),
    implies: implied.map((other) => other.name),
    alternateKey,
    isGovernor,
  };
}

function readHtm(entry: Entry): Pick<DimensionElement, "keyType" | "htmLevel" | "spatialFamily"> {
  entry.allowOnly(["doc", "htmLevel"]);
  const htmLevel = entry.values.htmLevel as number;
  if (!Number.isInteger(htmLevel) || htmLevel < 0 || htmLevel > MAX_HTM_LEVEL) {
    entry.refuse(`htmLevel must be a whole number from 0 to ${MAX_HTM_LEVEL}.`, "htmLevel");
  }
  return { keyType: "integer", htmLevel, spatialFamily: `htm${htmLevel}` };
}

function readRelation(name: string, entry: Entry, earlier: readonly DimensionElement[]): DimensionElement {
  const element = readShared(name, entry, earlier);
  if (element.keys.length < 2) entry.refuse(`${name} must require at least two dimensions.`);
  return element;
}

function readShared(name: string, entry: Entry, earlier: readonly DimensionElement[]): DimensionElement {
  const required = new Set(earlierDimensions(entry, "requires", earlier).flatMap((other) => other.keys));
  const fields = entry.child("fields");
  const fieldNames = Object.keys(fields.values);
  if (fieldNames.length > MAX_FIELDS) fields.refuse(`at most ${MAX_FIELDS} fields are allowed.`);
  for (const field of fieldNames) fields.checkName(field, field);
  return {
    name,
    doc: String(entry.values.doc ?? ""),
    keys: earlier.map((other) => other.name).filter((other) => required.has(other)),
    implies: [],
    fields: Object.fromEntries(fieldNames.map((field) => [field, fields.choice(field, FIELD_TYPES)])),
    aliases: entry.names("aliases"),
    alternateKey: [],
    isGovernor: false,
    isIndexed: entry.flag("indexed"),
    hasTimespan: entry.flag("timespan"),
    alwaysJoin: entry.flag("alwaysJoin"),
    spatialFamily: entry.names("region")[0],
  };
}

function earlierDimensions(entry: Entry, key: string, earlier: readonly DimensionElement[]): DimensionElement[] {
  const usable = earlier.filter((element) => element.keyType && element.htmLevel === undefined);
  const names = usable.map((element) => element.name);
  return [...new Set(entry.names(key))].map(
    (name) =>
      usable.find((element) => element.name === name) ??
      entry.refuse(`"${name}" is not a dimension declared above this one.`, key, suggest(name, names)),
  );
}

/** Queries ignore letter case, so names must differ by more than that. */
function checkNames(element: DimensionElement, entry: Entry, earlier: readonly DimensionElement[]): void {
  entry.checkName(element.name);
  const ownKey = element.keyType === "string" ? ["name"] : [];
  const elementNames = [...earlier, element].flatMap((other) => [other.name, ...other.aliases]);
  const fieldNames = [...element.keys, ...element.implies, ...ownKey, ...Object.keys(element.fields)];
  for (const names of [elementNames, fieldNames]) {
    const lowered = names.map((name) => name.toLowerCase());
    const repeated = lowered.find((name, index) => lowered.indexOf(name) !== index);
    if (repeated) entry.refuse(`the name "${repeated}" is used twice.`, undefined, "Rename one of them.");
  }
}
