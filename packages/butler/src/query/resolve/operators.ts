import { UserError } from "@skyloom/base";
import { isHtm } from "../../dimensions/element.ts";
import type { Arithmetic, Comparison } from "../parse/syntax.ts";
import { compare, logic, type Operand, type Term } from "./term.ts";

// The rules of types: which operands each operator takes, and the term that it makes of them.

type Timespan = Operand & { readonly type: "timespan" };

const TYPE_NAMES: Readonly<Record<Operand["type"], string>> = {
  integer: "a whole number",
  float: "a number",
  string: "text",
  boolean: "true or false",
  time: "a time",
  null: "NULL",
  timespan: "a time span",
  region: "a region",
  shape: "a shape",
};

const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  "=": "=",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

export const typeName = (operand: Operand): string => TYPE_NAMES[operand.type];

const isNumber = (operand: Operand): operand is Term => operand.type === "integer" || operand.type === "float";

export const isTemporal = ({ type }: Operand): boolean => type === "time" || type === "timespan";

export function checkComparable(left: Operand, right: Operand): asserts left is Term {
  if ("kind" in left && (left.type === right.type || (isNumber(left) && isNumber(right)))) return;
  let hint: string | undefined;
  if (isTemporal(left) !== isTemporal(right)) hint = "Write a time as T'2020-03-30 12:00' or T'58938.5'.";
  else if ([left, right].some(({ type }) => type === "string")) hint = "Text goes in quotes, and numbers do not.";
  else if (!("kind" in left && "kind" in right)) hint = "Use OVERLAPS.";
  throw new UserError(`${typeName(left)} cannot be compared with ${typeName(right)}.`, { hint });
}

export function comparison(left: Operand, operator: Comparison, right: Operand): Term {
  if (left.type === "null" && right.type !== "null") return comparison(right, MIRRORED[operator], left);
  if (right.type === "null") return nullTest(left, operator);
  if (isTemporal(left) && isTemporal(right) && (left.type === "timespan" || right.type === "timespan")) {
    if (operator === "<") return isBefore(left, right);
    if (operator === ">") return isBefore(right, left);
    throw new UserError(`a time span cannot be compared by ${operator}.`, {
      hint: "Use OVERLAPS, or its begin or end.",
    });
  }
  checkComparable(left, right);
  return compare(left, operator, right as Term);
}

function nullTest(operand: Operand, operator: Comparison): Term {
  if (operator !== "=" && operator !== "!=") throw new UserError("NULL is tested only by = and !=.");
  if (operand.type === "shape" || (operand.type === "region" && isHtm(operand.element))) {
    throw new UserError("this region is never NULL.");
  }
  let tested: Term;
  if (operand.type === "region")
    tested = { kind: "column", type: "integer", element: operand.element, column: "region_id" };
  else tested = operand.type === "timespan" ? operand.begin : operand;
  const isNull = logic("isNull", tested);
  return operator === "=" ? isNull : logic("not", isNull);
}

/** A span does not hold its end, so it is before the instant at which it ends. */
function isBefore(earlier: Operand, later: Operand): Term {
  const start = later.type === "timespan" ? later.begin : (later as Term);
  return earlier.type === "timespan" ? compare(earlier.end, "<=", start) : compare(earlier as Term, "<", start);
}

export function arithmetic(left: Operand, operator: Arithmetic, right: Operand): Term {
  if (!isNumber(left) || !isNumber(right)) {
    throw new UserError(`${operator} takes numbers, not ${typeName(isNumber(left) ? right : left)}.`);
  }
  const areIntegers = left.type === "integer" && right.type === "integer";
  if (operator === "%" && !areIntegers) throw new UserError("% takes whole numbers.");
  return {
    kind: "binary",
    type: areIntegers && operator !== "/" ? "integer" : "float",
    operator,
    operands: [left, right],
  };
}

export function overlap(left: Operand, right: Operand): Term {
  const term = orderedOverlap(left, right) ?? orderedOverlap(right, left);
  if (term) return term;
  throw new UserError(`${typeName(left)} cannot overlap ${typeName(right)}.`, {
    hint: "Write visit.timespan OVERLAPS (T'2020-01-01', T'2020-02-01') or visit.region OVERLAPS POINT(ra, dec).",
  });
}

function orderedOverlap(left: Operand, right: Operand): Term | undefined {
  if (left.type === "timespan" && isTemporal(right)) return temporalOverlap(left, right);
  if (left.type !== "region") return undefined;
  if (right.type === "shape")
    return { kind: "overlapsShape", type: "boolean", element: left.element, shape: right.shape };
  if (right.type !== "region") return undefined;
  if (left.element === right.element) throw new UserError("a region cannot be joined with itself.");
  return { kind: "overlapJoin", type: "boolean", elements: [left.element, right.element] };
}

function temporalOverlap(span: Timespan, other: Operand): Term {
  if (other.type === "timespan")
    return logic("and", compare(span.begin, "<", other.end), compare(other.begin, "<", span.end));
  return logic("and", compare(span.begin, "<=", other as Term), compare(other as Term, "<", span.end));
}
