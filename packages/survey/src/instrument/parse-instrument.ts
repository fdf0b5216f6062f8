import { closestName, isMapping, type KeyPath, matchName, suggest, UserError, type YamlFile } from "@skyloom/base";
import type { Box } from "../exposure/box.ts";
import { MASK_PLANE_NAMES } from "../exposure/mask-planes.ts";
import {
  FRAME_TYPES,
  type HeaderValue,
  type Instrument,
  type InstrumentOverride,
  type QuantityValues,
} from "./instrument.ts";
import { QUANTITIES, QUANTITY_NAMES } from "./quantities.ts";
import { checkQuantityValue } from "./quantity-value.ts";

const TOP_KEYS = [
  "description",
  "keywords",
  "values",
  "overrides",
  "bands",
  "frameTypes",
  "defects",
  "maskBits",
  "config",
];
const WHOLE_AXIS = 1e9;

/** A place in the file, which can say what is wrong there. */
class Entry {
  constructor(
    readonly value: unknown,
    readonly file: YamlFile,
    readonly path: KeyPath = [],
  ) {}

  refuse(what: string, hint?: string): never {
    throw new UserError(what, { where: this.file.where(this.path), hint });
  }

  entries(): [string, Entry][] {
    if (this.value === undefined || this.value === null) return [];
    if (!isMapping(this.value))
      this.refuse(`${this.path.join(".") || "an instrument file"} must be lines of "key: value".`);
    return Object.entries(this.value).map(([key, value]) => [key, new Entry(value, this.file, [...this.path, key])]);
  }

  /** The mapping's values, read by `read`, under keys that must be among `names`. */
  named<Name extends string, T>(
    names: readonly Name[],
    read: (entry: Entry, name: Name) => T,
  ): Partial<Record<Name, T>> {
    const pairs = this.entries().map(([key, entry]) => {
      const name = matchName(key, names) ?? entry.refuse(`"${key}" is not known here.`, suggest(key, names));
      return [name, read(entry, name)];
    });
    return Object.fromEntries(pairs);
  }

  /** A list's items. One value stands for a list of one. */
  items(): Entry[] {
    if (this.value === undefined || this.value === null) return [];
    if (!Array.isArray(this.value)) return [this];
    return this.value.map((value, index) => new Entry(value, this.file, [...this.path, index]));
  }

  scalar(): HeaderValue {
    if (["string", "number", "boolean"].includes(typeof this.value)) return this.value as HeaderValue;
    return this.refuse(`${this.path.join(".")} must be one word or number.`);
  }

  text(): string {
    return String(this.scalar()).trim();
  }

  count(): number {
    const value = Number(this.scalar());
    return Number.isInteger(value) && value >= 0
      ? value
      : this.refuse(`"${this.value}" is not a whole number from 0 up.`);
  }
}

/** Checks the content of an instrument file. Top-level keys that belong to other tasks are let through. */
export function parseInstrument(file: YamlFile): Instrument {
  const root = new Entry(file.value, file);
  const sections = new Map(root.entries());
  for (const [key, entry] of sections) refuseMisplacedKey(key, entry);
  const section = (key: string): Entry => sections.get(key) ?? new Entry(undefined, file, [key]);
  const texts = (entry: Entry): string[] => entry.items().map((item) => item.text());
  return {
    keywords: section("keywords").named(QUANTITY_NAMES, (entry) => entry.items().map(readKeyword)),
    values: readValues(section("values")),
    overrides: section("overrides").items().map(readOverride),
    bands: Object.fromEntries(
      section("bands")
        .entries()
        .map(([filter, band]) => [filter, band.text()]),
    ),
    frameTypes: section("frameTypes").named(FRAME_TYPES, texts),
    defects: section("defects").items().map(readDefect),
    maskBits: section("maskBits").named(MASK_PLANE_NAMES, (entry) => entry.count()),
  };
}

/** The instrument that a task is given as plain data. */
export function instrumentOf(content: unknown, name = "the instrument file"): Instrument {
  return parseInstrument({
    value: content,
    where: (path = []) => (path.length > 0 ? `${name}, at ${path.join(".")}` : name),
  });
}

function refuseMisplacedKey(key: string, entry: Entry): void {
  if (TOP_KEYS.includes(key)) return;
  if (matchName(key, QUANTITY_NAMES)) {
    entry.refuse(`"${key}" cannot stand at the top of the file.`, 'Indent it under "values:" or "keywords:".');
  }
  if (closestName(key, TOP_KEYS)) entry.refuse(`"${key}" is not a key of an instrument file.`, suggest(key, TOP_KEYS));
}

function readKeyword(entry: Entry): string {
  if (typeof entry.value === "string") return entry.text().toUpperCase();
  return entry.refuse(`"${entry.value}" is not a header keyword.`, 'A fixed value goes under "values:".');
}

function readValues(values: Entry): QuantityValues {
  return values.named(QUANTITY_NAMES, (entry, name) => {
    const read = (item: Entry): HeaderValue => {
      if (QUANTITIES[name].kind === "section" && !String(item.value).includes(",")) {
        item.refuse(`${name} must be a section in quotes, such as "[1:1024,1:1024]".`);
      }
      return checkQuantityValue(name, item.scalar(), item.file.where(item.path));
    };
    if (entry.value === null) return null;
    return Array.isArray(entry.value) && QUANTITIES[name].stems ? entry.items().map(read) : read(entry);
  });
}

function readOverride(entry: Entry): InstrumentOverride {
  const { when, values, defects } = entry.named(["when", "values", "defects"], (part) => part);
  if (!when) entry.refuse('an override needs "when".', "For example, when: { CCDNUM: 3 }.");
  return {
    when: Object.fromEntries(when.entries().map(([keyword, value]) => [keyword.toUpperCase(), value.scalar()])),
    values: values ? readValues(values) : {},
    defects: defects?.items().map(readDefect) ?? [],
  };
}

/** With no `y` a defect is whole columns, and with no `x` whole rows. */
function readDefect(entry: Entry): Box {
  const { x, y, width = 1, height = 1 } = entry.named(["x", "y", "width", "height"], (part) => part.count());
  if (x === undefined && y === undefined)
    entry.refuse("a defect needs x, y or both.", "For example, { x: 255, width: 2 }.");
  return {
    x0: x ?? 0,
    y0: y ?? 0,
    width: x === undefined ? WHOLE_AXIS : width,
    height: y === undefined ? WHOLE_AXIS : height,
  };
}
