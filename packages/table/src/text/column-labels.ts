import type { Field } from "../column.ts";

export type Label = Pick<Field, "name" | "unit" | "doc">;

const UNIT_NAMES = [
  "deg(rees?)?|°|rad(ians?)?|arc(sec|min)|mas|h(ours?|ourangle)?|[hd]:?m:?s",
  "mag|mmag|ABmag|[nuµμm]?Jy|nanomaggies|nmgy|adu|ct|counts?|electrons?",
  "[nuµμmck]?m|microns?|Å|AA?|Angstroms?|%|percent|pix(els?)?",
  "s|sec|min|d|days?|a|yr|years?|hPa|mbar|K",
].join("|");
const UNIT = new RegExp(`^(${UNIT_NAMES})([/. ]+(${UNIT_NAMES})(-?\\d)?)*$`, "i");

export const withoutBrackets = (text: string): string => text.replace(/^[[("](.*)[\])"]$/, "$1").trim();

export const isUnit = (text: string): boolean => UNIT.test(withoutBrackets(text));

/** `ra (deg)` and `ra [deg]` are the column `ra` in degrees. `E(B-V)` and `mag(K)` are just names. */
export function splitUnit(heading: string): Label {
  const text = heading.replace(/\s+/g, " ").trim();
  const [, name, unit = ""] = /^(.*\S) ?([[(][^[\]()]+[\])])$/.exec(text) ?? [];
  const couldBeBand = /^\([a-z]\)$/i.test(unit) && !text.includes(` ${unit}`);
  return isUnit(unit) && !couldBeBand
    ? { name, unit: withoutBrackets(unit), doc: "" }
    : { name: text, unit: "", doc: "" };
}

/** Headings that blanks cut apart: `Wavelength (nm)` is one. */
export function joinUnitWords(words: readonly string[]): string[] {
  const joined: string[] = [];
  for (const word of words) {
    if (/^[[(].*[\])]$/.test(word) && joined.length > 0) joined[joined.length - 1] += ` ${word}`;
    else joined.push(word);
  }
  return joined;
}

/** Source Extractor numbers its columns in comments. A gap in the numbers is a vector. */
export function sourceExtractorLabels(preamble: string, width: number): Label[] | undefined {
  const lines = [...preamble.matchAll(/^# *(\d+) ([A-Z]\w*)(.*)$/gm)];
  if (lines.length < 2 || lines[0][1] !== "1") return undefined;
  return Array.from({ length: width }, (_, column) => {
    const [, number, name, rest] = lines.findLast((line) => Number(line[1]) <= column + 1) ?? lines[0];
    const element = column + 1 - Number(number);
    const unit = /\[([^[\]]*)\]\s*$/.exec(rest);
    return {
      name: element > 0 ? `${name}_${element}` : name,
      unit: unit?.[1] ?? "",
      doc: rest.slice(0, unit?.index).trim(),
    };
  });
}

/** VizieR describes each column in a comment. */
export function vizierDocs(preamble: string): Map<string, string> {
  const lines = preamble.matchAll(/^#Column\t([^\t\n]+)\t[^\t\n]*\t([^\t\n]*)/gm);
  return new Map([...lines].map(([, name, doc]) => [name, doc.trim()]));
}
