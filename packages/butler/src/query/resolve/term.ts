import type { Region } from "@skyloom/sky";
import type { DimensionElement, FieldType } from "../../dimensions/element.ts";
import type { GlobPart, SqlValue } from "../../registry/connection.ts";
import type { Arithmetic, Comparison, IntegerRange } from "../parse/syntax.ts";

export type ScalarType = FieldType | "time" | "null";

type TermBody =
  | { readonly kind: "value"; readonly value: SqlValue }
  // `through` is the `visit` of `visit.day_obs`.
  | { readonly kind: "dimension"; readonly name: string; readonly through?: DimensionElement }
  | { readonly kind: "column"; readonly element: DimensionElement; readonly column: string }
  | { readonly kind: "run" }
  | { readonly kind: "and" | "or" | "not" | "isNull"; readonly operands: readonly Term[] }
  | { readonly kind: "binary"; readonly operator: Arithmetic | Comparison; readonly operands: readonly Term[] }
  | {
      readonly kind: "inList";
      readonly operands: readonly Term[];
      readonly values: readonly SqlValue[];
      readonly listType: ScalarType;
    }
  | { readonly kind: "inRange"; readonly operands: readonly Term[]; readonly range: IntegerRange }
  | { readonly kind: "glob"; readonly operands: readonly Term[]; readonly pattern: readonly GlobPart[] }
  | { readonly kind: "overlapsShape"; readonly element: DimensionElement; readonly shape: readonly Region[] }
  | { readonly kind: "overlapJoin"; readonly elements: readonly [DimensionElement, DimensionElement] };

/** An expression whose names are resolved and whose types agree. A time is an MJD in TAI. */
export type Term = TermBody & { readonly type: ScalarType };

/** What an expression can stand for before it is tested. */
export type Operand =
  | Term
  | { readonly type: "timespan"; readonly begin: Term; readonly end: Term }
  | { readonly type: "region"; readonly element: DimensionElement }
  | { readonly type: "shape"; readonly shape: readonly Region[] };

/** One of the tests that an expression joins with AND. */
export interface Constraint {
  /** As the user wrote it. */
  readonly text: string;
  readonly term: Term;
}

export const constant = (type: ScalarType, value: SqlValue): Term => ({ kind: "value", type, value });

export const logic = (kind: "and" | "or" | "not" | "isNull", ...operands: Term[]): Term => ({
  kind,
  type: "boolean",
  operands,
});

export function compare(left: Term, operator: Comparison, right: Term): Term {
  return { kind: "binary", type: "boolean", operator, operands: [left, right] };
}

/** A term and all that it is made of. */
export function* walk(term: Term): Generator<Term> {
  yield term;
  if ("operands" in term) for (const operand of term.operands) yield* walk(operand);
}

/** The elements whose records a term reads. */
export function elementsOf(term: Term): DimensionElement[] {
  return [...walk(term)].flatMap((part) =>
    "element" in part ? [part.element] : "elements" in part ? part.elements : [],
  );
}

export function dimensionsOf(term: Term): string[] {
  const named = [...walk(term)].flatMap((part) =>
    part.kind === "dimension" ? [part.name, ...(part.through?.keys ?? [])] : [],
  );
  return [...new Set([...named, ...elementsOf(term).flatMap((element) => element.keys)])];
}
