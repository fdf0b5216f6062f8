import { queryError, type Span } from "./source.ts";

const MAX_LENGTH = 1_000_000;

export interface Token extends Span {
  readonly kind: "time" | "string" | "number" | "bind" | "name" | "symbol" | "end";
  /** A keyword is a symbol, in lower case. A string is without its quotes. */
  readonly text: string;
}

const KEYWORDS = new Set(["and", "or", "not", "in", "is", "null", "true", "false", "between", "overlaps"]);

const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["time", /[Tt](?:'[^']*'|"[^"]*")/y],
  ["string", /(?:'[^']*')+|(?:"[^"]*")+/y],
  ["number", /(?:\d+\.(?!\.)\d*|\.\d+|\d+)(?:[eE][+-]?\d+)?/y],
  ["bind", /:[A-Za-z_]\w*/y],
  ["name", /[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*/y],
  ["symbol", /\.\.|[<>!=]=|<>|[-+*/%=<>(),:]/y],
];

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/['"]/, "This quote is never closed."],
  [/[‘’“”`]/, "Use plain quotes: 'text'."],
  [/[&|!~]/, "Write AND, OR and NOT as words."],
  [/[\^[]/, "Write a list as IN (1, 2, 10..20), or use --id."],
];

function unquote(quoted: string): string {
  const [mark] = quoted;
  return quoted.slice(1, -1).replaceAll(mark + mark, mark);
}

function makeToken(kind: Token["kind"], raw: string, start: number): Token {
  const span = { start, end: start + raw.length };
  if (kind === "name" && KEYWORDS.has(raw.toLowerCase())) return { kind: "symbol", text: raw.toLowerCase(), ...span };
  if (kind === "string") return { kind, text: unquote(raw), ...span };
  if (kind === "time") return { kind, text: unquote(raw.slice(1)), ...span };
  return { kind, text: kind === "bind" ? raw.slice(1) : raw, ...span };
}

function readToken(text: string, start: number): Token {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (match) return makeToken(kind, match[0], start);
  }
  const hint = HINTS.find(([pattern]) => pattern.test(text[start]))?.[1];
  throw queryError(text, { start, end: start + 1 }, `${JSON.stringify(text[start])} is not expected here.`, hint);
}

export function tokenize(text: string): Token[] {
  if (text.length > MAX_LENGTH) {
    const what = `the expression is longer than ${MAX_LENGTH} characters.`;
    throw queryError(text, { start: 0, end: 1 }, what, "Pass long lists as bind values.");
  }
  const tokens: Token[] = [];
  for (let position = 0; position < text.length; ) {
    if (/\s/.test(text[position])) position++;
    else {
      const token = readToken(text, position);
      tokens.push(token);
      position = token.end;
    }
  }
  return [...tokens, { kind: "end", text: "", start: text.length, end: text.length }];
}
