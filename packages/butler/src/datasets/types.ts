import { UserError } from "@skyloom/base";
import { quote } from "../dimensions/values.ts";
import type { TypeEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import type { DatasetType, DatasetTypeDefinition } from "./dataset.ts";

const NAME = /^[A-Za-z_]\w{0,99}$/;

const describe = ({ dimensions, storageClass }: DatasetType): string =>
  `${storageClass} with (${dimensions.join(", ")})`;

export function toDatasetType({ name, dimensions, storageClass, isCalibration }: DatasetType): DatasetType {
  return { name, dimensions, storageClass, isCalibration };
}

/** The definition in its standard form. One that contradicts the repo's is refused. */
export function checkDatasetType({ universe, catalog }: Session, definition: DatasetTypeDefinition): DatasetType {
  const { name, storageClass, isCalibration = false } = definition;
  if (typeof name !== "string" || !NAME.test(name)) {
    const hint = "Use up to 100 letters, digits and underscores, and do not start with a digit.";
    throw new UserError(`${quote(name)} cannot be the name of a dataset type.`, { hint });
  }
  const type = {
    name,
    dimensions: universe.group(definition.dimensions).required,
    storageClass: typeof storageClass === "string" ? storageClass : storageClass.name,
    isCalibration,
  };
  const existing = catalog.types.get(name);
  if (!existing || describe(existing) === describe(type)) return type;
  throw new UserError(`the dataset type "${name}" is ${describe(existing)} in this repo, not ${describe(type)}.`, {
    hint: `Use another name, or remove the type with all its datasets: skyloom remove REPO ${name} --unregister.`,
  });
}

export async function registerDatasetType(session: Session, definition: DatasetTypeDefinition): Promise<TypeEntry> {
  const { db } = session;
  const { name, dimensions, storageClass, isCalibration } = checkDatasetType(session, definition);
  const existing = session.catalog.types.get(name);
  if (existing && (existing.isCalibration || !isCalibration)) return existing;
  if (existing)
    await db.run(db.builder.updateTable("dataset_type").set({ is_calibration: 1 }).where("name", "=", name));
  else {
    const row = {
      name,
      dimensions: JSON.stringify(dimensions),
      storage_class: storageClass,
      is_calibration: Number(isCalibration),
    };
    await db.run(db.builder.insertInto("dataset_type").values({ id: await db.takeIds(1), ...row }));
  }
  await session.noteCatalogChange();
  return session.catalog.type(name);
}

/** Splits `calexp.photoCalib`, or the older `calexp_photoCalib`, into a dataset type and a component. */
export function splitComponent({ catalog }: Session, name: string): { type: TypeEntry; component?: string } {
  const dot = name.indexOf(".");
  const split = dot >= 0 ? dot : name.lastIndexOf("_");
  const isWhole = dot < 0 && (catalog.types.has(name) || split < 0 || !catalog.types.has(name.slice(0, split)));
  return isWhole
    ? { type: catalog.type(name) }
    : { type: catalog.type(name.slice(0, split)), component: name.slice(split + 1) };
}
