import { UserError } from "@skyloom/base";
import type { DimensionElement } from "../../dimensions/element.ts";
import { htmRange } from "../../dimensions/values.ts";
import type { Constraint, Term } from "../resolve/term.ts";

const MAX_LISTED_PIXELS = 2 ** 20;

type ShapeMatches = ReadonlyMap<Term, readonly number[]>;

const integersFrom = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index);

/** Pixels that include all those which the constraints allow, if a constraint lists them. */
export function namedPixels(
  element: DimensionElement,
  constraints: readonly Constraint[],
  shapes: ShapeMatches,
): number[] | undefined {
  const named = constraints.map(({ term }) => valuesAllowedBy(term, element, shapes)).find(Boolean);
  const [first, end] = htmRange(element.htmLevel ?? 0);
  return named && [...new Set(named)].filter((pixel) => Number.isInteger(pixel) && pixel >= first && pixel < end);
}

export function allPixels({ name, htmLevel = 0 }: DimensionElement): number[] {
  const [first, end] = htmRange(htmLevel);
  if (end - first <= MAX_LISTED_PIXELS) return integersFrom(first, end - first);
  throw new UserError(`${name} has ${end - first} pixels, too many to list.`, {
    hint: `Name some, or a region: ${name}.region OVERLAPS CIRCLE(ra, dec, radius).`,
  });
}

function valuesAllowedBy(term: Term, element: DimensionElement, shapes: ShapeMatches): readonly number[] | undefined {
  if (term.kind === "overlapsShape") return term.element === element ? shapes.get(term) : undefined;
  if (!("operands" in term)) return undefined;
  if (term.kind === "or") {
    const lists = term.operands.map((operand) => valuesAllowedBy(operand, element, shapes));
    return lists.every(Boolean) ? lists.flatMap((list) => list ?? []) : undefined;
  }
  if (!term.operands.some((operand) => operand.kind === "dimension" && operand.name === element.name)) return undefined;
  if (term.kind === "inList") return term.values as number[];
  if (term.kind === "inRange") {
    const count = term.range.last - term.range.first + 1;
    return count <= MAX_LISTED_PIXELS ? integersFrom(term.range.first, count) : undefined;
  }
  const value = term.operands.find((operand) => operand.kind === "value");
  return term.kind === "binary" && term.operator === "=" && value ? [value.value as number] : undefined;
}
