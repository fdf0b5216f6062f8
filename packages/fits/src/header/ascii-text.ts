const ESCAPE = /\\u([0-9a-f]{4})/g;
const NEEDS_ESCAPE = /[^ -~]|\\(?=u[0-9a-f]{4})| $/g;

export const escapeCharacter = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** FITS text is printable ASCII, and loses trailing blanks. Anything else is written as `\uXXXX`. */
export const escapeText = (text: string): string => text.replace(NEEDS_ESCAPE, escapeCharacter);

export function unescapeText(text: string): string {
  if (!text.includes("\\u")) return text;
  return text.replace(ESCAPE, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** Text that was read as Latin-1. Some writers break the standard and use UTF-8, so that is tried first. */
export function repairEncoding(latin1: string): string {
  if (!/[\x80-\xff]/.test(latin1)) return latin1;
  const utf8 = Buffer.from(latin1, "latin1").toString("utf8");
  return utf8.includes("\ufffd") ? latin1 : utf8;
}
