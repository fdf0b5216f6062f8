import type { Butler } from "@skyloom/butler";

/** All that a repo holds, as plain data with no ids and no paths. Every dataset is read. */
export async function describeRepo(butler: Butler) {
  const everywhere = { collections: "*", findFirst: false };
  const brief = ({ datasetType, dataId, run, sha256, quantumKey }) => ({
    datasetType,
    dataId,
    run,
    sha256,
    quantumKey,
  });
  const collections = await butler.collections.list();
  const types = await butler.queryDatasetTypes();
  const content = { records: {}, datasets: [], tombstones: [], tags: [], certifications: [], runs: {} };
  for (const { name } of butler.universe.elements.filter(({ htmLevel }) => htmLevel === undefined)) {
    content.records[name] = await butler.queryRecords(name);
  }
  for (const { name } of types) {
    for (const dataset of await butler.queryDatasets(name, everywhere)) {
      const value = await butler.read(dataset);
      content.datasets.push({ ...brief(dataset), value: value.rows?.() ?? value });
    }
    content.tombstones.push(...(await butler.queryTombstones(name)));
    for (const entry of await butler.queryCertifications(name, everywhere)) {
      content.certifications.push({ ...entry, dataset: brief(entry.dataset) });
    }
    for (const tagged of collections.filter(({ kind }) => kind === "tagged")) {
      content.tags.push((await butler.queryDatasets(name, { collections: tagged.name })).map(brief));
    }
  }
  for (const { name } of collections) content.runs[name] = await butler.provenance.getRun(name);
  return JSON.parse(JSON.stringify({ collections, types, ...content, quanta: await butler.provenance.queryQuanta() }));
}
