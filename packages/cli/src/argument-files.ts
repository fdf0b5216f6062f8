import { readTextFile, UserError } from "@skyloom/base";

const MAX_DEPTH = 8;
const MAX_BYTES = 16 * 2 ** 20;
const WORD = /#.*|(?:[^\s"']|"[^"]*"|'[^']*')+|["']/g;

/** Splits text into words as a shell would, with quotes and comments, and with nothing expanded. */
function splitWords(text: string, path: string): string[] {
  const words: string[] = [];
  for (const { 0: word, index } of text.matchAll(WORD)) {
    if (word === '"' || word === "'") {
      const line = text.slice(0, index).split("\n").length;
      throw new UserError(`a ${word} is never closed.`, { where: `${path}:${line}`, hint: "Add the closing quote." });
    }
    if (!word.startsWith("#")) words.push(word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  }
  return words;
}

/** Replaces each `@file` with the arguments in that file. `@@` starts an argument that really begins with `@`. */
export function expandArgumentFiles(args: readonly string[], depth = 0): string[] {
  return args.flatMap((argument) => {
    if (!/^@./.test(argument)) return argument;
    const rest = argument.slice(1);
    if (rest.startsWith("@")) return rest;
    if (depth === MAX_DEPTH) {
      throw new UserError(`argument files are nested more than ${MAX_DEPTH} deep.`, {
        where: rest,
        hint: "Check for a cycle.",
      });
    }
    return expandArgumentFiles(splitWords(readTextFile(rest, MAX_BYTES), rest), depth + 1);
  });
}
