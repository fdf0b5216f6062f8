import type { Registry } from "../registry/registry.ts";
import type { Session } from "../registry/session.ts";
import { isOwned } from "../storage/location.ts";

/** Those of the locations that no dataset has. */
export async function unreferenced({ db }: Session, locations: Iterable<string>): Promise<string[]> {
  const candidates = new Set(locations);
  const query = db.builder.selectFrom("dataset").select("location").where("location", "in", db.texts(candidates));
  for (const [location] of await db.arrays(query)) candidates.delete(location as string);
  return [...candidates];
}

/** Deletes those of the repo's own files that no dataset has. The write lock keeps a new one from taking them. */
export async function deleteUnreferenced(registry: Registry, locations: Iterable<string>): Promise<string[]> {
  const owned = [...locations].filter(isOwned);
  if (owned.length === 0) return [];
  return registry.write(async (session) => {
    const unused = await unreferenced(session, owned);
    session.datastore.delete(unused);
    return unused;
  });
}
