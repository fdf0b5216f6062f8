import { closestName, matchName, suggest, UserError } from "@skyloom/base";
import { type DimensionElement, fieldOfDimension, isHtm, recordFields } from "../../dimensions/element.ts";
import type { Universe } from "../../dimensions/universe.ts";
import { fieldColumn } from "../../registry/tables.ts";
import type { Operand, Term } from "./term.ts";

function dimensionTerm(universe: Universe, name: string): Term {
  return { kind: "dimension", type: universe.element(name).keyType ?? "string", name };
}

/**
 * What a name such as `visit`, `visit.exposure_time` or `visit.timespan.begin` stands for. A field of one of
 * `subjects`, the elements that the query is about, may be named by itself.
 */
export function resolveName(name: string, universe: Universe, subjects: readonly DimensionElement[]): Operand {
  const [first, ...rest] = name.split(".");
  const element = universe.find(first);
  if (element?.keyType && rest.length === 0) return dimensionTerm(universe, element.name);
  if (element) return resolveField(element, rest, universe);
  const owners = subjects.filter((subject) => matchName(first, recordFields(subject)));
  if (owners.length === 1) return resolveField(owners[0], [first, ...rest], universe);
  throw new UserError(`"${first}" is not a dimension.`, { hint: hintFor(first, universe) });
}

function hintFor(name: string, universe: Universe): string {
  const elements = universe.elements.filter((element) => !isHtm(element) || name.startsWith("htm"));
  const owners = elements.filter((element) => matchName(name, recordFields(element)));
  if (owners.length > 0) return `Did you mean ${owners.map((owner) => `"${owner.name}.${name}"`).join(" or ")}?`;
  const names = elements.map((element) => element.name);
  const hint = suggest(name, names);
  return closestName(name, names) ? hint : `Text goes in quotes, as '${name}', and a bind value after a colon. ${hint}`;
}

function resolveField(element: DimensionElement, [given = "", ...parts]: string[], universe: Universe): Operand {
  const fields = recordFields(element);
  const field = matchName(given, fields);
  if (!field) throw new UserError(`${element.name} has no field "${given}".`, { hint: suggest(given, fields) });
  const part = parts.join(".").toLowerCase();
  if (field === "timespan") {
    const bound = (column: string): Term => ({ kind: "column", type: "time", element, column });
    const [begin, end] = [bound("begin_mjd"), bound("end_mjd")];
    if (part === "") return { type: "timespan", begin, end };
    if (part === "begin" || part === "end") return part === "begin" ? begin : end;
    throw new UserError(`a time span has no "${part}".`, { hint: "It has begin and end." });
  }
  if (part !== "") throw new UserError(`${element.name}.${field} has no parts.`);
  if (field === "region") return { type: "region", element };
  if (Object.hasOwn(element.fields, field)) {
    return { kind: "column", type: element.fields[field], element, column: fieldColumn(field) };
  }
  if (fieldOfDimension(element, element.name) === field) return dimensionTerm(universe, element.name);
  return { ...dimensionTerm(universe, field), kind: "dimension", name: field, through: element };
}
