import { UserError } from "@skyloom/base";
import { isStorableText, quote } from "../dimensions/values.ts";

export type CollectionKind = "run" | "chain" | "tagged" | "calibration";

export interface Collection {
  readonly name: string;
  readonly kind: CollectionKind;
  /** What a chain searches, in order. Other kinds have none. */
  readonly children: readonly string[];
}

/** Where reads look and output goes by default. It ends in `inputs`. */
export const MAIN_CHAIN = "main";

/** The chain that every ingest adds to. */
export const INPUTS_CHAIN = "inputs";

const MAX_NAME_BYTES = 256;

/** A name never becomes part of a path. Commas and wildcards are kept for lists and patterns of names. */
export function checkCollectionName(name: string): void {
  const isText = typeof name === "string" && name !== "" && isStorableText(name) && name === name.trim();
  if (isText && Buffer.byteLength(name) <= MAX_NAME_BYTES && !/[,*?\p{Control}]/u.test(name)) return;
  throw new UserError(`${quote(name)} cannot be the name of a collection.`, {
    hint: `Use 1 to ${MAX_NAME_BYTES} characters, with no comma, * or ?, and no space at either end.`,
  });
}
