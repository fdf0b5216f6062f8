import type { Guess, InferredInstrument } from "./infer-instrument.ts";

const PLAIN_WORD = /^(?!(true|false|null|yes|no|on|off)$)[A-Za-z][\w-]*$/i;

/** JSON is YAML too, so a header's text stays text. */
function scalar(value: unknown): string {
  return typeof value === "string" && PLAIN_WORD.test(value) ? value : JSON.stringify(value);
}

function comment(text: string, indent = ""): string {
  return `${indent}# ${text.replace(/[\p{C}\u2028\u2029]/gu, " ")}`;
}

function pairs(mapping: object = {}): string[] {
  return Object.entries(mapping).map(([key, value]) => `${scalar(key)}: ${scalar(value)}`);
}

function section(explanation: string, key: string, lines: readonly string[]): string[] {
  return ["", comment(explanation), `${key}:`, ...lines.map((line) => `  ${line}`)];
}

function overrideLines({ reason, when, values }: Guess): string[] {
  return [comment(reason), `- when: { ${pairs(when).join(", ")} }`, `  values: { ${pairs(values).join(", ")} }`];
}

/** The text of an instrument file, laid out for the user to edit. */
export function formatInstrument(name: string, { keywords, bands, guesses }: InferredInstrument): string {
  const isConditional = ({ when = {} }: Guess): boolean => Object.keys(when).length > 0;
  const remarks = guesses.filter(({ values }) => !values);
  const fixed = guesses.filter((guess) => guess.values && !isConditional(guess));
  return [
    comment("skyloom inferred this file from the first frames that it saw. Edit it freely: see docs/instruments.md."),
    comment("After a change to times, filters, pointing or frame types, ingest the frames again."),
    ...remarks.map(({ reason }) => comment(reason)),
    `description: ${scalar(name)}`,
    ...section(
      "The header keyword of each quantity. The usual spellings are tried after it.",
      "keywords",
      pairs(keywords),
    ),
    ...section(
      "Values that replace the header's, such as gain: 1.8 or pixelScale: 0.37. null means unknown.",
      "values",
      fixed.flatMap(({ reason, values }) => [comment(reason), ...pairs(values)]),
    ),
    ...section(
      "Values for the frames whose headers match.",
      "overrides",
      guesses.filter(isConditional).flatMap(overrideLines),
    ),
    ...section("The band of each filter, which picks the reference catalogue's column.", "bands", pairs(bands)),
    ...section("Bad pixels, from 0 after trimming, such as - { x: 255, width: 2 } for two columns.", "defects", []),
    "",
  ].join("\n");
}
