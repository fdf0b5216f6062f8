const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Terminal colours, and the control characters that XML forbids. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being removed
const UNPRINTABLE = /\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f]/g;

/** HTML or SVG that is safe as it stands. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | undefined | false | readonly Part[];

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join("");
  if (part === undefined || part === false) return "";
  return String(part)
    .replace(UNPRINTABLE, "")
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template in which everything but other markup is escaped, so that users' text stays text. */
export function markup(literals: TemplateStringsArray, ...parts: readonly Part[]): Markup {
  return new Markup(literals.reduce((source, literal, i) => source + sourceOf(parts[i - 1]) + literal));
}
