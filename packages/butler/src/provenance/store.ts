import { type Selectable, sql } from "kysely";
import type { Session } from "../registry/session.ts";
import type { Tables } from "../registry/tables.ts";
import { parseJson, stringifyJson } from "../storage/json-storage.ts";
import type { InputList, QuantumQuery, QuantumRecord } from "./quantum.ts";

const MAX_INLINE_INPUTS = 16;
const QUANTUM_COLUMNS = ["id", "run", "label", "data_id", "quantum_key", "status", "inputs", "details"] as const;

/** The part of a list that its digest covers. */
export type ListContent = Pick<InputList, "datasets" | "details">;

/** A long list has no content: that is in the table `input_list`, under its digest. */
type StoredInputs = Record<string, Omit<InputList, keyof ListContent> & Partial<ListContent>>;

/** The quick `JSON.stringify` turns NaN into null, so text that has a null is written again with care. */
function toJsonText(value: unknown): string {
  const text = JSON.stringify(value ?? null);
  return text.includes("null") ? stringifyJson(value ?? null) : text;
}

/** Each quantum's inputs with the long lists taken out, and those lists by digest. */
export function separateLongLists(quanta: readonly QuantumRecord[]): {
  inputs: StoredInputs[];
  longLists: Map<string, ListContent>;
} {
  const longLists = new Map<string, ListContent>();
  const inputs = quanta.map((quantum) => {
    const stored: StoredInputs = { ...quantum.inputs };
    for (const [connection, list] of Object.entries(quantum.inputs)) {
      if (list.datasets.length <= MAX_INLINE_INPUTS) continue;
      const { datasets, details, ...reference } = list;
      longLists.set(list.digest, { datasets, details });
      stored[connection] = reference;
    }
    return stored;
  });
  return { inputs, longLists };
}

export async function insertQuanta({ db }: Session, quanta: readonly QuantumRecord[]): Promise<void> {
  if (quanta.length === 0) return;
  const { inputs, longLists } = separateLongLists(quanta);
  const firstId = await db.takeIds(quanta.length);
  const rows = quanta.map(({ run, label, dataId, key, status, details }, index) => {
    const [dataIdText, inputsText, detailsText] = [dataId, inputs[index], details].map(toJsonText);
    return [firstId + index, run, label, dataIdText, key ?? null, status, inputsText, detailsText];
  });
  await db.insert("quantum", QUANTUM_COLUMNS, rows);
  if (longLists.size === 0) return;
  const known = db.builder.selectFrom("input_list").select("digest").where("digest", "in", db.texts(longLists.keys()));
  for (const { digest } of await db.rows(known)) longLists.delete(digest);
  const listRows = [...longLists].map(([digest, content]) => [digest, toJsonText(content)]);
  await db.insert("input_list", ["digest", "content"], listRows);
}

/** In the order in which they were committed. */
export async function queryQuanta(
  session: Session,
  { runs, keys, label, status }: QuantumQuery,
): Promise<QuantumRecord[]> {
  const { db } = session;
  let query = db.builder.selectFrom("quantum").selectAll().orderBy("id");
  if (runs) query = query.where("run", "in", db.texts(runs));
  if (keys) query = query.where("quantum_key", "in", db.texts(keys));
  if (label !== undefined) query = query.where("label", "=", label);
  if (status) query = query.where("status", "=", status);
  return toRecords(session, await db.rows(query));
}

async function toRecords({ db }: Session, rows: readonly Selectable<Tables["quantum"]>[]): Promise<QuantumRecord[]> {
  const inputs = rows.map((row) => parseJson(row.inputs) as StoredInputs);
  const longLists = inputs.flatMap((lists) => Object.values(lists).filter((list) => !list.datasets));
  const digests = new Set(longLists.map((list) => list.digest));
  const stored = await db.rows(
    db.builder.selectFrom("input_list").selectAll().where("digest", "in", db.texts(digests)),
  );
  const byDigest = new Map(stored.map(({ digest, content }) => [digest, parseJson(content) as ListContent]));
  for (const list of longLists) Object.assign(list, byDigest.get(list.digest));
  return rows.map((row, index) => ({
    run: row.run,
    label: row.label,
    dataId: JSON.parse(row.data_id),
    key: row.quantum_key ?? undefined,
    status: row.status,
    inputs: inputs[index] as QuantumRecord["inputs"],
    details: parseJson(row.details),
  }));
}

export async function setRunProvenance({ db }: Session, run: string, value: unknown): Promise<void> {
  const content = toJsonText(value);
  const insertion = db.builder.insertInto("run_provenance").values({ run, content });
  await db.run(insertion.onConflict((conflict) => conflict.column("run").doUpdateSet({ content })));
}

export async function getRunProvenance({ db }: Session, run: string): Promise<unknown> {
  const [row] = await db.rows(db.builder.selectFrom("run_provenance").select("content").where("run", "=", run));
  return row && parseJson(row.content);
}

/** Deletes the provenance of removed runs, but for that of datasets which live on in other runs. */
export async function pruneProvenance({ db }: Session): Promise<void> {
  const isOfRemovedRun = sql`run not in (select name from collection)`;
  await db.run(sql`
    delete from quantum
    where ${isOfRemovedRun} and not exists (select 1 from dataset where dataset.quantum_key = quantum.quantum_key)`);
  await db.run(sql`
    delete from run_provenance
    where ${isOfRemovedRun} and not exists (select 1 from quantum where quantum.run = run_provenance.run)`);
  const unused = new Set(
    (await db.rows(db.builder.selectFrom("input_list").select("digest"))).map(({ digest }) => digest),
  );
  if (unused.size === 0) return;
  for (const { inputs } of await db.rows(db.builder.selectFrom("quantum").select("inputs"))) {
    for (const { digest } of Object.values(parseJson(inputs) as StoredInputs)) unused.delete(digest);
  }
  await db.run(db.builder.deleteFrom("input_list").where("digest", "in", db.texts(unused)));
}
