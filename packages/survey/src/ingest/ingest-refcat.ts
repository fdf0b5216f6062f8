import { basename } from "node:path";
import { counted, createLogger, groupBy, type Logger, silentLogger, UserError } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import { readTableFile } from "@skyloom/fits";
import { htmDepth, htmIndex } from "@skyloom/sky";
import { locateErrors, type Table } from "@skyloom/table";
import { type CatalogHints, convertCatalog } from "../refcat/convert-catalog.ts";
import { joinShards } from "../refcat/join-shards.ts";
import { referenceCatalogStorage } from "../refcat/reference-connection.ts";
import { bandsOf, SHARD_DEPTH, SHARD_DIMENSION } from "../refcat/reference-schema.ts";
import { findFiles } from "./find-files.ts";

export interface IngestRefcatOptions extends CatalogHints {
  /** The dataset type. The default is `refcat`. */
  readonly name?: string;
  readonly log?: Logger;
}

interface IngestRefcatResult {
  readonly name: string;
  readonly stars: number;
  /** The column that each band came from. */
  readonly bands: Readonly<Record<string, string>>;
  readonly hasProperMotions: boolean;
  /** Counts of shards. */
  readonly added: number;
  readonly unchanged: number;
  readonly replaced: number;
}

const DEFAULT_NAME = "refcat";
const TABLE_FILE = /(?<!master_schema)\.(fits?|csv|ecsv|tsv|parquet|parq|pq)(\.gz)?$/i;

/** The trixel that a file is named for, if it is one of Rubin's shards. */
function trixelOf(path: string): number | undefined {
  const id = Number(/(?:^|_)(\d+)(?:_refcats)?\.fits(?:\.gz)?$/.exec(basename(path))?.[1]);
  return htmDepth(id) === undefined ? undefined : id;
}

/** Files that can be read together and then forgotten: shards by the trixel they lie in, or else all at once. */
function batchFiles(paths: readonly string[]): Map<number | undefined, string[]> {
  const homes = paths.map((path) => {
    const trixel = trixelOf(path);
    const levelsDown = (htmDepth(trixel ?? 0) ?? 0) - SHARD_DEPTH;
    return trixel === undefined || levelsDown < 0 ? undefined : Math.floor(trixel / 4 ** levelsDown);
  });
  const isSharded = paths.length > 1 && !homes.includes(undefined);
  const homeOf = new Map(paths.map((path, i) => [path, isSharded ? homes[i] : undefined]));
  return groupBy(paths, (path) => homeOf.get(path));
}

function cutIntoShards(stars: Table, home: number | undefined, where: string): [number, Table][] {
  const [ra, dec] = [stars.numbers("coord_ra"), stars.numbers("coord_dec")];
  const rowsOfShard = groupBy(ra.keys(), (row) => htmIndex({ ra: ra[row], dec: dec[row] }, SHARD_DEPTH));
  if (home === undefined || stars.numRows === 0)
    return [...rowsOfShard].map(([shard, rows]) => [shard, stars.take(rows)]);
  // A star on a border may have been given to either side.
  if ((rowsOfShard.get(home)?.length ?? 0) >= stars.numRows / 2) return [[home, stars]];
  throw new UserError("the file is named like an HTM shard, but its stars are not in that trixel.", {
    where,
    hint: "If the files are not shards, give them names that are not numbers.",
  });
}

/** Each message once, however many files give it. */
function withoutRepeats(log: Logger): Logger {
  const seen = new Set<string>();
  return createLogger((level, message) => {
    if (!seen.has(message)) log[level](message);
    seen.add(message);
  });
}

/** Adding another catalogue under the default name would mix two photometric systems with no one asking for it. */
async function refuseMixing(butler: Butler, bands: readonly string[]): Promise<void> {
  if (!(await butler.findDatasetType(DEFAULT_NAME))) return;
  const [shard] = await butler.queryDatasets(DEFAULT_NAME, { limit: 1 });
  const known = shard ? bandsOf(await referenceCatalogStorage.read(shard.path, {})) : bands;
  if (known.toSorted().join() === bands.toSorted().join()) return;
  throw new UserError(
    `the repo's "${DEFAULT_NAME}" has the bands ${known.join(", ")}, but this has ${bands.join(", ")}.`,
    {
      hint: `Keep both with --name OTHER, or put this one over it with --name ${DEFAULT_NAME}.`,
    },
  );
}

/** Ingests a table of stars, or a folder of tables or HTM shards, as a reference catalogue. */
export async function ingestRefcat(
  butler: Butler,
  path: string,
  options: IngestRefcatOptions = {},
): Promise<IngestRefcatResult> {
  const { name = DEFAULT_NAME } = options;
  const log = withoutRepeats(options.log ?? silentLogger);
  const files = await findFiles([path], TABLE_FILE, "tables (FITS, CSV, ECSV or Parquet)");
  const found = { stars: 0, bands: {}, hasProperMotions: false };

  async function readStars(file: string): Promise<Table> {
    const table = await readTableFile(file);
    const conversion = { ...options, log, isShard: trixelOf(file) !== undefined, firstRow: found.stars };
    const { stars, bands } = locateErrors(file, () => convertCatalog(table, conversion));
    if (options.name === undefined && found.stars === 0) await refuseMixing(butler, Object.keys(bands));
    found.stars += stars.numRows;
    found.hasProperMotions ||= stars.has("pm_ra");
    Object.assign(found.bands, bands);
    return stars;
  }

  async function* shards(): AsyncIterable<{ dataId: Record<string, number>; value: Table }> {
    for (const [home, batch] of batchFiles(files.map((file) => file.path))) {
      const parts: Table[] = [];
      for (const file of batch) parts.push(await readStars(file));
      for (const [shard, value] of cutIntoShards(joinShards(parts), home, batch[0])) {
        yield { dataId: { [SHARD_DIMENSION]: shard }, value };
      }
    }
    if (found.stars === 0) throw new UserError("the catalogue has no stars.", { where: path });
  }

  const datasetType = { name, dimensions: [SHARD_DIMENSION], storageClass: referenceCatalogStorage };
  const { added, unchanged, replaced } = await butler.ingest({ datasetType, items: shards(), onChange: "shadow" });
  if (replaced > 0) {
    log.warn(
      `the earlier stars of ${counted(replaced, "shard")} are replaced. If those were a neighbouring field's, put both tables in a folder and ingest that.`,
    );
  }
  return { name, ...found, added, unchanged, replaced };
}
