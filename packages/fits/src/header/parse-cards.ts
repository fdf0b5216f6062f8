import { repairEncoding, unescapeText } from "./ascii-text.ts";
import { type Card, Header, type HeaderValue, isCommentary, parseFortranNumber } from "./header.ts";

export const CARD_BYTES = 80;
export const BLOCK_BYTES = 2880;

export const paddedToBlock = (bytes: number): number => Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;

// A quote ends the string only before a comment or the card's end, because some cameras do not double inner quotes.
const QUOTED = /^'((?:[^']|'')*)'\s*(?:\/(.*))?$|^'(.*?)'\s*(?:\/(.*))?$|^'([^']*)'?(.*)$/s;

function parseBareValue(text: string): HeaderValue {
  if (text === "") return null;
  if (text === "T" || text === "F") return text === "T";
  const number = parseFortranNumber(text);
  if (number === undefined) return text;
  return Number.isSafeInteger(number) || !/^[+-]?\d+$/.test(text) ? number : BigInt(text);
}

/** The part of a card after its "=". */
function parseValue(field: string): { value: HeaderValue; comment: string } {
  const text = field.trim();
  const quoted = text[0] === "'" ? QUOTED.exec(text) : null;
  if (quoted) {
    const value = (quoted[1] ?? quoted[3] ?? quoted[5]).replaceAll("''", "'").trimEnd();
    return { value, comment: (quoted[2] ?? quoted[4] ?? quoted[6] ?? "").trim() };
  }
  const slash = text.indexOf("/");
  if (slash < 0) return { value: parseBareValue(text), comment: "" };
  return { value: parseBareValue(text.slice(0, slash).trimEnd()), comment: text.slice(slash + 1).trim() };
}

function parseCard(line: string): Card {
  const key = line.slice(0, 8).trim();
  const equals = line.indexOf("=");
  if (key === "HIERARCH" && equals > 8) {
    return { key: unescapeText(line.slice(8, equals).trim()), ...parseValue(line.slice(equals + 1)) };
  }
  if (isCommentary(key)) return { key, value: line.slice(8).trimEnd() };
  if (equals < 1 || equals > 8) return { key: "COMMENT", value: line.trimEnd() };
  return { key: line.slice(0, equals).trim(), ...parseValue(line.slice(equals + 1)) };
}

/** The cards before END, as text that was read as Latin-1. Long strings are joined. */
export function parseCards(text: string): Header {
  const lineAt = (start: number): string => repairEncoding(text.slice(start, start + CARD_BYTES));
  const cards: Card[] = [];
  for (let start = 0; start < text.length; start += CARD_BYTES) {
    const card = parseCard(lineAt(start));
    if (card.key === "" && card.value === "") continue;
    if (typeof card.value !== "string") {
      cards.push(card);
      continue;
    }
    const parts = [card.value];
    const comments = [card.comment];
    while (parts[parts.length - 1].endsWith("&") && text.startsWith("CONTINUE", start + CARD_BYTES)) {
      start += CARD_BYTES;
      const next = parseValue(lineAt(start).slice(8).replace(/^=/, ""));
      parts.push((parts.pop() ?? "").slice(0, -1), String(next.value ?? ""));
      comments.push(next.comment);
    }
    const comment = comments.filter(Boolean).join(" ");
    cards.push({ key: card.key, value: unescapeText(parts.join("").trimEnd()), comment });
  }
  return new Header(cards);
}
