import { UserError } from "@skyloom/base";

const EXCERPT_RADIUS = 50;

/** Offsets into the text of an expression; `end` is one past the last character. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An error that shows the expression, with a mark under the part at fault. */
export function queryError(text: string, { start, end }: Span, what: string, hint?: string): UserError {
  const from = Math.max(0, start - EXCERPT_RADIUS);
  const to = Math.min(text.length, start + EXCERPT_RADIUS);
  const lead = from > 0 ? "..." : "";
  const excerpt = `${lead}${text.slice(from, to).replace(/\s/g, " ")}${to < text.length ? "..." : ""}`;
  const mark = " ".repeat(lead.length + start - from) + "^".repeat(Math.max(1, Math.min(end, to) - start));
  return new UserError(`${what}\n    ${excerpt}\n    ${mark}`, { where: `where, column ${start + 1}`, hint });
}
