import type { Span } from "./source.ts";

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";
export type Arithmetic = "+" | "-" | "*" | "/" | "%";

/** Both ends are included, and the stride counts from the first. */
export interface IntegerRange {
  readonly first: number;
  readonly last: number;
  readonly stride: number;
}

type NodeBody =
  | { readonly kind: "literal"; readonly value: string | number | boolean | null; readonly isFloat?: boolean }
  | { readonly kind: "time"; readonly text: string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "bind"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly items: readonly Node[] }
  | { readonly kind: "tuple" | "and" | "or"; readonly items: readonly Node[] }
  | { readonly kind: "not" | "negate"; readonly operand: Node }
  | { readonly kind: "arithmetic"; readonly operator: Arithmetic; readonly left: Node; readonly right: Node }
  | { readonly kind: "comparison"; readonly operator: Comparison; readonly left: Node; readonly right: Node }
  | { readonly kind: "overlaps"; readonly left: Node; readonly right: Node }
  | { readonly kind: "in"; readonly operand: Node; readonly items: readonly Node[] }
  | ({ readonly kind: "range" } & IntegerRange);

/** An expression as it was written. Its names mean nothing yet. */
export type Node = NodeBody & Span;

export type NodeOf<Kind extends Node["kind"]> = Node & { readonly kind: Kind };
