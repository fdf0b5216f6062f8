import { includeInChain } from "../collections/chains.ts";
import { INPUTS_CHAIN } from "../collections/collection.ts";
import type { DataIdInput } from "../query/parse/data-id-text.ts";
import type { Repo } from "../repo/repo.ts";
import { commitBatch } from "./commit.ts";
import type { DatasetRef } from "./dataset.ts";
import { deleteUnreferenced } from "./delete-files.ts";
import { completeDataId } from "./find.ts";
import { lookUpDatasets } from "./search.ts";

/** Where `put` writes when no run is named. It is part of `inputs`, so that `get` finds the dataset. */
const DEFAULT_RUN = "put";

export async function putDataset(
  repo: Repo,
  typeName: string,
  given: DataIdInput,
  value: unknown,
  namedRun?: string,
): Promise<DatasetRef> {
  const { registry, datastore } = repo;
  const run = namedRun ?? DEFAULT_RUN;
  const { type, dataId } = await registry.read(async (session) => {
    const entry = session.catalog.type(typeName);
    return { type: entry, dataId: await completeDataId(session, entry.group, given) };
  });
  const storageClass = await repo.storageClass(type.storageClass);
  const file = await datastore.write({ datasetType: type.name, dataId, storageClass }, value);
  try {
    return await registry.write(async (session) => {
      await commitBatch(session, { run, datasets: [{ datasetType: type.name, dataId, ...file }] });
      if (namedRun === undefined) await includeInChain(session, INPUTS_CHAIN, [run]);
      return (await lookUpDatasets(session, type, [type.group.key(dataId)], [run]))[0];
    });
  } catch (error) {
    // If this fails too, the file stays as an orphan, and the first error is the one to report.
    await deleteUnreferenced(registry, [file.location]).catch(() => {});
    throw error;
  }
}
