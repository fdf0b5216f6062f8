import type { GlobPart } from "../registry/connection.ts";

export const hasWildcard = (text: string): boolean => /[*?]/.test(text);

/** `*` is any text and `?` any one character. A backslash makes the next character stand for itself. */
export function parseGlob(pattern: string): GlobPart[] {
  const pieces = pattern.replace(/(?<!\\)\*+/g, "*").match(/\\.|./gsu) ?? [];
  return pieces.map((piece) =>
    piece === "*" || piece === "?" ? { wildcard: piece } : { literal: piece.replace(/^\\(?=.)/su, "") },
  );
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

export function globToRegExp(pattern: string): RegExp {
  const parts = parseGlob(pattern).map((part) => {
    if ("literal" in part) return escapeRegExp(part.literal);
    return part.wildcard === "*" ? ".*" : ".";
  });
  return new RegExp(`^${parts.join("")}$`, "su");
}
