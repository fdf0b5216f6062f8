import { UserError } from "@skyloom/base";
import type { DataId, DimensionValue } from "../dimensions/data-id.ts";
import { type DimensionGroup, keyOf, pickValues } from "../dimensions/group.ts";
import { bareRecord } from "../dimensions/normalize-record.ts";
import type { RecordSet } from "../dimensions/record.ts";
import { toDimensionValue } from "../dimensions/values.ts";
import type { Session } from "../registry/session.ts";
import type { Repo } from "../repo/repo.ts";
import { FilePattern } from "./file-pattern.ts";
import { ingest } from "./ingest.ts";
import type { FileIngestRequest, IngestResult } from "./request.ts";

export async function ingestFiles(repo: Repo, request: FileIngestRequest): Promise<IngestResult> {
  const { universe, registry } = repo;
  const { datasetType: name, transfer, run } = request;
  const pattern = new FilePattern(request.pattern, universe);
  const existing = await registry.read(({ catalog }) => catalog.types.get(name));
  const storageClass = request.storageClass ?? existing?.storageClass;
  if (storageClass === undefined) {
    throw new UserError(`"${name}" is a new dataset type, so it needs a storage class.`, {
      hint: "Add --storage-class Json, Table or another.",
    });
  }
  await repo.storageClass(storageClass);
  const { group, shared } = await registry.read((session) => settleDimensions(session, pattern, request.dataId ?? {}));
  const items = (await pattern.find()).map(({ path, dataId }) => ({ path, dataId: { ...shared, ...dataId } }));
  const records = recordsOf(
    group,
    items.map(({ dataId }) => dataId),
  );
  const datasetType = { name, dimensions: group.required, storageClass };
  return ingest(repo, { datasetType, items, records, onRecordChange: "refuse", transfer, run });
}

/** The files' dimensions, and the values that the pattern does not give. */
async function settleDimensions(
  { universe, records }: Session,
  pattern: FilePattern,
  given: DataId,
): Promise<{ group: DimensionGroup; shared: DataId }> {
  const shared: Record<string, DimensionValue> = {};
  for (const [key, value] of Object.entries(given)) {
    const dimension = universe.dimension(key);
    if (pattern.dimensions.includes(dimension)) throw new UserError(`${key} is both in the pattern and given a value.`);
    shared[dimension.name] = toDimensionValue(dimension, value);
  }
  const named = [...pattern.dimensions.map((dimension) => dimension.name), ...Object.keys(shared)];
  const group = universe.group(named);
  for (const name of group.required.filter((required) => !named.includes(required))) {
    const dimension = universe.element(name);
    const values = dimension.isGovernor ? await records.governorValues(dimension) : [];
    if (values.length !== 1) {
      throw new UserError(`these files need a value for ${name}.`, {
        hint: `Put {${name}} in the pattern, or add --id ${name}=VALUE.`,
      });
    }
    shared[name] = values[0];
  }
  for (const name of group.implied.filter((implied) => named.includes(implied))) {
    const owners = group.elements.filter((element) => element.implies.includes(name)).map((element) => element.name);
    if (owners.some((owner) => named.includes(owner) || group.required.includes(owner))) continue;
    throw new UserError(`${name} follows from ${owners.join(" or ")}, which these files have no value for.`, {
      hint: `Use {${owners[0]}} in the pattern, or * in place of {${name}}.`,
    });
  }
  return { group, shared };
}

/** A record for each value that the data IDs name, with what they say it implies. */
function recordsOf(group: DimensionGroup, dataIds: readonly DataId[]): RecordSet {
  const isNamed = (name: string): boolean => name in dataIds[0];
  const elements = group.storedElements.filter(
    ({ keyType, alwaysJoin, keys }) => (keyType || alwaysJoin) && keys.every(isNamed),
  );
  const entries = elements.map((element) => {
    const names = [...element.keys, ...element.implies];
    const distinct = new Map(dataIds.map((dataId) => [keyOf(names, dataId), dataId]));
    const toRecord = (dataId: DataId) => ({ ...bareRecord(element, dataId), ...pickValues(element.implies, dataId) });
    return [element.name, [...distinct.values()].map(toRecord)];
  });
  return Object.fromEntries(entries);
}
