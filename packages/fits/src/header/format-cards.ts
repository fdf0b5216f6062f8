import { UserError } from "@skyloom/base";
import { escapeCharacter, escapeText } from "./ascii-text.ts";
import { type Card, isCommentary } from "./header.ts";
import { CARD_BYTES, paddedToBlock } from "./parse-cards.ts";

const CONTINUE = "CONTINUE  ";
const COMMENTARY_WIDTH = 72;

/** Leaves room on a HIERARCH card for the longest number. */
export const MAX_KEY_LENGTH = 43;

function keyPrefix(key: string): string {
  if (/^[A-Z0-9_-]{1,8}$/.test(key) && key !== "HIERARCH") return `${key.padEnd(8)}= `;
  return `HIERARCH ${escapeText(key).replace(/=|^ /g, escapeCharacter)} = `;
}

function formatNumber(value: number): string {
  if (Number.isSafeInteger(value)) return String(value);
  if (!Number.isFinite(value)) return `'${value}'`;
  const text = Number.isInteger(value) ? value.toExponential() : String(value);
  return text.replace(/^(-?\d+)e/, "$1.0e").toUpperCase();
}

/** The string in quotes, over as many CONTINUE cards as it needs. */
function stringLines(prefix: string, value: string): string[] {
  const text = escapeText(value).replaceAll("'", "''");
  const room = CARD_BYTES - prefix.length - 2;
  if (text.length <= room) return [`${prefix}'${text.padEnd(text === "" ? 0 : Math.min(8, room))}'`];
  const lines = [`${prefix}'`];
  for (const [character] of text.replace(/&$/, escapeCharacter).matchAll(/''|./g)) {
    if (lines[lines.length - 1].length + character.length > CARD_BYTES - 2) {
      lines[lines.length - 1] += "&'";
      lines.push(`${CONTINUE}'`);
    }
    lines[lines.length - 1] += character;
  }
  lines[lines.length - 1] += "'";
  return lines;
}

function valueLines({ key, value }: Card): string[] {
  const prefix = keyPrefix(key);
  if (typeof value === "string") return stringLines(prefix, value);
  let text = typeof value === "number" ? formatNumber(value) : String(value ?? "");
  if (typeof value === "boolean") text = value ? "T" : "F";
  return [prefix + text.padStart(prefix.length === 10 ? 20 : 0)];
}

function commentaryLines({ key, value }: Card): string[] {
  const pieces = escapeText(String(value ?? "")).match(new RegExp(`.{1,${COMMENTARY_WIDTH}}`, "g")) ?? [""];
  return pieces.map((piece) => key.padEnd(8) + piece);
}

function cardLines(card: Card): string[] {
  if (isCommentary(card.key)) return commentaryLines(card);
  const lines = valueLines(card);
  if (lines[0].length > CARD_BYTES) {
    throw new UserError(`the header keyword "${card.key}" does not fit on a FITS card with its value.`, {
      hint: `Keep keywords to ${MAX_KEY_LENGTH} ASCII characters.`,
    });
  }
  if (card.comment) lines.push(`${lines.pop()} / ${escapeText(card.comment)}`.slice(0, CARD_BYTES));
  return lines;
}

/** Whole header blocks, ending in END. */
export function formatCards(cards: readonly Card[]): Uint8Array {
  const lines = cards.flatMap(cardLines);
  if (lines.some((line) => line.startsWith(CONTINUE))) {
    lines.push(...cardLines({ key: "LONGSTRN", value: "OGIP 1.0", comment: "long strings use CONTINUE" }));
  }
  const text = [...lines, "END"].map((line) => line.padEnd(CARD_BYTES)).join("");
  return Buffer.from(text.padEnd(paddedToBlock(text.length)), "latin1");
}
