import { canonicalText, sha256 } from "@skyloom/base";
import { type DataId, type DimensionRecord, keyOf } from "@skyloom/butler";
import type { Records } from "@skyloom/task";
import type { InputPort, PortableTask } from "./portable-task.ts";

/** What a key needs to know of an input dataset. */
interface InputContent {
  readonly dataId: DataId;
  readonly sha256: string;
  /** Given for a deferred input, whose handle shows them to the task. */
  readonly records?: Records;
}

const RECORD_DIGEST_LENGTH = 32;

const recordDigests = new WeakMap<DimensionRecord, string>();

/** Empty fields count for nothing, so that adding a field to a repo's dimensions redoes nothing. */
export function withoutEmptyFields(record: DimensionRecord): DimensionRecord {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== null));
}

function recordDigest(record: DimensionRecord): string {
  let digest = recordDigests.get(record);
  if (digest === undefined) {
    digest = sha256(canonicalText(withoutEmptyFields(record))).slice(0, RECORD_DIGEST_LENGTH);
    recordDigests.set(record, digest);
  }
  return digest;
}

function recordsText(records: Records | undefined): string {
  let text = "";
  for (const element in records) text += recordDigest(records[element]);
  return text;
}

/** A digest of all that a task can see through one input. */
export function inputDigest(port: InputPort, datasets: readonly InputContent[]): string {
  if (datasets.length === 0) return "";
  if (!port.multiple && !port.deferred) return datasets[0].sha256;
  const lineOf = ({ dataId, records, sha256: content }: InputContent): string =>
    `${keyOf(port.dimensions, dataId)}${recordsText(records)} ${content}`;
  return sha256(`${port.datasetType}\n${datasets.map(lineOf).join("\n")}`);
}

/** Equal keys give equal products. The data ID and records are in the universe's order, the digests in the inputs'. */
export function quantumKey(
  task: PortableTask,
  dataId: DataId,
  records: Records,
  inputDigests: readonly string[],
): string {
  return sha256(`${task.digest} ${JSON.stringify(dataId)}${recordsText(records)} ${inputDigests.join()}`);
}
