import { UserError } from "@skyloom/base";
import { sql } from "kysely";
import type { CollectionEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import { type CollectionKind, checkCollectionName, INPUTS_CHAIN, MAIN_CHAIN } from "./collection.ts";

const KIND_NAMES: Readonly<Record<CollectionKind, string>> = {
  run: "a run",
  chain: "a chain",
  tagged: "a tagged set",
  calibration: "a calibration collection",
};

export function requireKind(collection: CollectionEntry, kind: CollectionKind): CollectionEntry {
  if (collection.kind === kind) return collection;
  throw new UserError(`"${collection.name}" is ${KIND_NAMES[collection.kind]}, not ${KIND_NAMES[kind]}.`, {
    hint: "Use another name.",
  });
}

/** Makes the collection, unless it exists. */
export async function registerCollection(
  session: Session,
  name: string,
  kind: CollectionKind,
): Promise<CollectionEntry> {
  const { db } = session;
  if (!session.catalog.collections.has(name)) {
    checkCollectionName(name);
    if (!Object.hasOwn(KIND_NAMES, kind)) throw new UserError(`"${kind}" is not a kind of collection.`);
    await db.run(db.builder.insertInto("collection").values({ id: await db.takeIds(1), name, kind }));
    await session.noteCatalogChange();
  }
  return requireKind(session.catalog.collection(name), kind);
}

/** Makes a run named `name`, or else `name-2`, `name-3`... A removed run's name is not taken while it has provenance. */
export async function createRun(session: Session, name: string): Promise<string> {
  const { db, catalog } = session;
  for (let count = 1; ; count++) {
    const candidate = count === 1 ? name : `${name}-${count}`;
    if (catalog.collections.has(candidate)) continue;
    const provenance = await db.rows(
      db.builder.selectFrom("run_provenance").select("run").where("run", "=", candidate),
    );
    if (provenance.length === 0) return (await registerCollection(session, candidate, "run")).name;
  }
}

/** Makes or redefines a chain. */
export async function setChain(session: Session, name: string, childNames: readonly string[]): Promise<void> {
  const { db } = session;
  const chain = await registerCollection(session, name, "chain");
  const children = [...new Set(childNames)].map((child) => session.catalog.collection(child));
  if (children.map((child) => child.name).join() === chain.children.join()) return;
  if (session.catalog.descendants(childNames).includes(chain))
    throw new UserError(`the chain "${name}" would hold itself.`);
  await db.run(db.builder.deleteFrom("chain_link").where("chain_id", "=", chain.id));
  const links = children.map((child, position) => [chain.id, position, child.id]);
  await db.insert("chain_link", ["chain_id", "position", "child_id"], links);
  await session.noteCatalogChange();
}

/** Puts collections at the front of a chain, or moves them there. */
export function prependToChain(session: Session, name: string, childNames: readonly string[]): Promise<void> {
  return setChain(session, name, [...childNames, ...(session.catalog.collections.get(name)?.children ?? [])]);
}

/** Puts those of the collections that a chain does not yet reach at its front. */
export async function includeInChain(session: Session, name: string, childNames: readonly string[]): Promise<void> {
  const { catalog } = session;
  const present = catalog.collections.get(name)?.children;
  if (present && childNames.every((child) => present.includes(child))) return;
  const reached = new Set(present ? catalog.descendants([name]).map((child) => child.name) : []);
  return prependToChain(
    session,
    name,
    childNames.filter((child) => !reached.has(child)),
  );
}

/** Deletes collections, and takes them out of every chain. A run must already be empty. */
export async function deleteCollections(session: Session, collections: readonly CollectionEntry[]): Promise<void> {
  const { db } = session;
  const kept = collections.find(({ name }) => name === MAIN_CHAIN || name === INPUTS_CHAIN);
  if (kept) throw new UserError(`every repo has the chain "${kept.name}", so it cannot be removed.`);
  const ids = db.ids(collections.map(({ id }) => id));
  await db.run(sql`delete from chain_link where chain_id in ${ids} or child_id in ${ids}`);
  await db.run(db.builder.deleteFrom("membership").where("collection_id", "in", ids));
  await db.run(db.builder.deleteFrom("collection").where("id", "in", ids));
  await session.noteCatalogChange();
}

/** Deletes a collection that owns no datasets: any but a run. */
export function removeCollection(session: Session, name: string): Promise<void> {
  const collection = session.catalog.collection(name);
  if (collection.kind !== "run") return deleteCollections(session, [collection]);
  throw new UserError(`"${name}" is a run, which owns its datasets.`, {
    hint: `Use: skyloom remove REPO --run ${name}`,
  });
}
