import { existsSync } from "node:fs";
import { extname } from "node:path";
import { UserError, writeFileAtomic } from "@skyloom/base";
import { fileChunks } from "./files.ts";
import { extensionOf } from "./location.ts";
import { readDataset } from "./read-dataset.ts";
import type { FileContent, Reader, ReadParameters, StorageClass } from "./storage-class.ts";

const isStorageClass = (reader: Reader): reader is StorageClass => "write" in reader;

async function gatherContent(content: FileContent): Promise<string | Uint8Array | Iterable<Uint8Array>> {
  if (typeof content === "string" || !(Symbol.asyncIterator in content)) return content;
  const chunks: Uint8Array[] = [];
  for await (const chunk of content) chunks.push(chunk);
  return chunks;
}

/** Standard JSON, which any reader takes: NaN becomes null, and a 64-bit integer becomes text. */
function toStandardJson(value: unknown): string {
  const replacer = (_key: string, item: unknown): unknown => {
    if (typeof item === "bigint") return String(item);
    return ArrayBuffer.isView(item) ? [...(item as Uint8Array)] : item;
  };
  return JSON.stringify(value ?? null, replacer, 2);
}

/** Writes a dataset or a component to a file of the user's, in the format that its extension names. */
export async function saveDataset(
  path: string,
  reader: Reader,
  parameters: ReadParameters,
  target: string,
): Promise<void> {
  const extension = extname(target).toLowerCase();
  const isWhole = isStorageClass(reader) && Object.keys(parameters).length === 0;
  if (isWhole && extensionOf(target) === extensionOf(path) && existsSync(path))
    return writeFileAtomic(target, fileChunks(path));
  const value = await readDataset(path, reader, { parameters });
  if (reader.toTable && !(extension === ".json" && reader.toJson)) {
    return (await import("@skyloom/fits")).writeTableFile(target, reader.toTable(value));
  }
  if (isStorageClass(reader) && extension === reader.extension)
    return writeFileAtomic(target, await gatherContent(await reader.write(value)));
  if (extension === ".json")
    return writeFileAtomic(target, `${toStandardJson(reader.toJson ? reader.toJson(value) : value)}\n`);
  const formats = new Set([...(isStorageClass(reader) ? [reader.extension] : []), ".json"]);
  throw new UserError("this dataset cannot be written in that format.", {
    where: target,
    hint: `End the name in ${[...formats].join(" or ")}.`,
  });
}
