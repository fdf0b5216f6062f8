import { Table } from "@skyloom/table";

/** Parts of a catalogue end to end. A band or a motion that one part lacks is NaN there. */
export function joinShards(parts: readonly Table[]): Table {
  const fields = new Map(parts.flatMap((part) => part.schema.fields.map((field) => [field.name, field] as const)));
  const complete = (part: Table): Table => {
    const missing = [...fields.values()].filter(({ name }) => !part.has(name));
    return part.withColumns(
      missing.map((field) => ({ ...field, data: new Float64Array(part.numRows).fill(Number.NaN) })),
    );
  };
  return Table.concat(parts.map(complete));
}
