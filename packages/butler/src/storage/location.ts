import { sha256 } from "@skyloom/base";
import type { DimensionValue } from "../dimensions/data-id.ts";

/** The folder of a repo that holds the files it owns. */
export const STORE_FOLDER = "datasets";

const MAX_PART_LENGTH = 40;
const MAX_STEM_LENGTH = 160;
const DIGEST_LENGTH = 16;
const EXTENSION = /(?:\.[A-Za-z][A-Za-z0-9]{0,11}(?=\.(?:gz|fz)$))?\.[A-Za-z0-9]{1,12}$/;
const STORE_FILE_NAME = new RegExp(`(?:^\\.[\\w-]+\\.tmp|_[0-9a-f]{${DIGEST_LENGTH}}(?:\\.[A-Za-z0-9]+)*)$`);

/** What a file's place in the store depends on, besides its content. */
export interface FileIdentity {
  readonly datasetType: string;
  /** The required values of the data ID. */
  readonly values: readonly DimensionValue[];
  readonly extension: string;
}

function safePart(value: DimensionValue): string {
  return String(value)
    .slice(0, MAX_PART_LENGTH)
    .replace(/[^\w+-]/g, "-");
}

export function folderOf({ datasetType, values }: FileIdentity): string {
  return [STORE_FOLDER, ...[datasetType, ...values.slice(0, -1)].map(safePart)].join("/");
}

/**
 * The readable part of a name loses case and punctuation; the digest keeps names apart. Since the digest covers the
 * content, writing to a name that exists can only put the same bytes there.
 */
export function locationOf(identity: FileIdentity, contentSha256: string): string {
  const { datasetType, values, extension } = identity;
  const stem = [datasetType, ...values].map(safePart).join("_").slice(0, MAX_STEM_LENGTH);
  const digest = sha256(JSON.stringify([datasetType, values, contentSha256])).slice(0, DIGEST_LENGTH);
  return `${folderOf(identity)}/${stem}_${digest}${extensionOf(extension)}`;
}

/** A file name's extension, such as `.json` or `.fits.gz`. Readers may choose a format by it. */
export const extensionOf = (name: string): string => EXTENSION.exec(name)?.[0].toLowerCase() ?? "";

/** Whether the repo owns the file, and so may delete it. Others were ingested in place. */
export const isOwned = (location: string): boolean =>
  location.startsWith(`${STORE_FOLDER}/`) && !location.includes("/../");

/** Whether the store itself could have given a file this name. */
export const isStoreFileName = (name: string): boolean => STORE_FILE_NAME.test(name);
