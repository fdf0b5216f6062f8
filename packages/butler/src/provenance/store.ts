import type { Selectable } from "kysely";
import type { Session } from "../registry/session.ts";
import type { Tables } from "../registry/tables.ts";
import { parseJson, stringifyJson } from "../storage/json-storage.ts";
import type { InputList, QuantumQuery, QuantumRecord } from "./quantum.ts";

const MAX_INLINE_INPUTS = 16;
const QUANTUM_COLUMNS = ["id", "run", "label", "data_id", "quantum_key", "status", "inputs", "details"] as const;

type Datasets = InputList["datasets"];

/** A long list has no `datasets`: they are in the table `input_list`, under its digest. */
type StoredInputs = Record<string, Omit<InputList, "datasets"> & { datasets?: Datasets }>;

/** The quick `JSON.stringify` turns NaN into null, so text that has a null is written again with care. */
function toJsonText(value: unknown): string {
  const text = JSON.stringify(value ?? null);
  return text.includes("null") ? stringifyJson(value ?? null) : text;
}

export async function insertQuanta({ db }: Session, quanta: readonly QuantumRecord[]): Promise<void> {
  if (quanta.length === 0) return;
  const longLists = new Map<string, Datasets>();
  const firstId = await db.takeIds(quanta.length);
  const rows = quanta.map(({ run, label, dataId, key, status, inputs, details }, index) => {
    const stored: StoredInputs = { ...inputs };
    for (const [connection, list] of Object.entries(inputs)) {
      if (list.datasets.length <= MAX_INLINE_INPUTS) continue;
      longLists.set(list.digest, list.datasets);
      stored[connection] = { ...list, datasets: undefined };
    }
    const [dataIdText, inputsText, detailsText] = [dataId, stored, details].map(toJsonText);
    return [firstId + index, run, label, dataIdText, key ?? null, status, inputsText, detailsText];
  });
  await db.insert("quantum", QUANTUM_COLUMNS, rows);
  if (longLists.size === 0) return;
  const known = db.builder.selectFrom("input_list").select("digest").where("digest", "in", db.texts(longLists.keys()));
  for (const { digest } of await db.rows(known)) longLists.delete(digest);
  const listRows = [...longLists].map(([digest, datasets]) => [digest, JSON.stringify(datasets)]);
  await db.insert("input_list", ["digest", "datasets"], listRows);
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
  const byDigest = new Map(stored.map(({ digest, datasets }) => [digest, JSON.parse(datasets) as Datasets]));
  for (const list of longLists) list.datasets = byDigest.get(list.digest);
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
