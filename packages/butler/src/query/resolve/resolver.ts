import { isMapping, matchName, suggest, UserError } from "@skyloom/base";
import type { DimensionElement } from "../../dimensions/element.ts";
import { toTimespan } from "../../dimensions/normalize-record.ts";
import { boundsOf } from "../../dimensions/timespan.ts";
import type { Universe } from "../../dimensions/universe.ts";
import { isStorableText, quote, toInteger } from "../../dimensions/values.ts";
import type { SqlValue } from "../../registry/connection.ts";
import { parseGlob } from "../glob.ts";
import { alternateKeyText } from "../parse/data-id-text.ts";
import { parseWhere } from "../parse/parser.ts";
import { queryError } from "../parse/source.ts";
import type { Node, NodeOf } from "../parse/syntax.ts";
import { parseTime } from "../parse/time-literal.ts";
import { resolveName } from "./names.ts";
import { arithmetic, checkComparable, comparison, isTemporal, overlap, typeName } from "./operators.ts";
import { makeShape } from "./shapes.ts";
import { type Constraint, constant, logic, type Operand, type Term, walk } from "./term.ts";

interface Scope {
  readonly universe: Universe;
  /** The elements whose fields may be named by themselves. */
  readonly subjects: readonly DimensionElement[];
  readonly bind?: Readonly<Record<string, unknown>>;
  /** Whether the query is about datasets, so that `run` means something. */
  readonly hasRun?: boolean;
}

/** Parses an expression, checks its names and types, and splits it at its outermost ANDs. */
export function resolveWhere(text: string, scope: Scope): Constraint[] {
  const root = parseWhere(text);
  const resolver = new Resolver(text, scope);
  return (root ? conjuncts(root) : []).map((node) => {
    const term = resolver.test(node);
    if (term.kind !== "overlapJoin" && [...walk(term)].some(({ kind }) => kind === "overlapJoin")) {
      throw queryError(text, node, "the overlap of two records' regions cannot be under OR or NOT.");
    }
    return { text: text.slice(node.start, node.end), term };
  });
}

/** The two halves of a BETWEEN begin at one place, and are kept together. */
function conjuncts(node: Node): Node[] {
  return node.kind === "and" && node.items[0].start !== node.items[1].start ? node.items.flatMap(conjuncts) : [node];
}

function operandOfValue(value: unknown): Operand {
  if (value === null) return constant("null", null);
  if (typeof value === "boolean") return constant("boolean", Number(value));
  if (typeof value === "string" && isStorableText(value)) return constant("string", value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return constant("time", parseTime(value.toISOString()));
  if (typeof value !== "string" && toInteger(value) !== undefined) return constant("integer", Number(value));
  if (Number.isFinite(value)) return constant("float", value as number);
  if (isMapping(value) && "beginMjdTai" in value) {
    const [begin, end] = boundsOf(toTimespan("the time span", value));
    return { type: "timespan", begin: constant("time", begin), end: constant("time", end) };
  }
  throw new UserError(`${quote(value)} cannot be a value here.`, {
    hint: isList(value) ? "Use a list with IN." : undefined,
  });
}

const isList = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.iterator in value;

class Resolver {
  #hasFailed = false;

  constructor(
    private readonly text: string,
    private readonly scope: Scope,
  ) {}

  test(node: Node): Term {
    const operand = this.#operand(node);
    if (operand.type === "boolean") return operand;
    return this.#at(node, () => {
      throw new UserError(`this is ${typeName(operand)}, not a test.`, { hint: "Compare it with something." });
    });
  }

  /** Points an error at the innermost node that raised it. */
  #at<Result>(node: Node, resolve: () => Result): Result {
    try {
      return resolve();
    } catch (error) {
      if (this.#hasFailed || !(error instanceof UserError)) throw error;
      this.#hasFailed = true;
      const [what, hint] = error.message.split("\n  ");
      throw queryError(this.text, node, what, hint);
    }
  }

  #operand(node: Node): Operand {
    return this.#at(node, () => this.#resolve(node));
  }

  #resolve(node: Node): Operand {
    switch (node.kind) {
      case "literal":
        return node.isFloat ? constant("float", node.value as number) : operandOfValue(node.value);
      case "time":
        return constant("time", parseTime(node.text));
      case "name":
      case "bind":
        return this.#named(node);
      case "call":
        return node.name.toUpperCase() === "GLOB" ? this.#glob(node.items) : this.#shape(node);
      case "tuple":
        return this.#timespan(node.items);
      case "and":
      case "or":
        return logic(node.kind, ...node.items.map((item) => this.test(item)));
      case "not":
        return logic("not", this.test(node.operand));
      case "negate":
        return arithmetic(constant("integer", 0), "-", this.#operand(node.operand));
      case "arithmetic":
        return arithmetic(this.#operand(node.left), node.operator, this.#operand(node.right));
      case "comparison":
        return this.#comparison(node);
      case "overlaps":
        return overlap(...this.#pair(node));
      case "in":
        return this.#membership(node);
      case "range":
        throw new UserError("a range belongs in a list after IN.");
    }
  }

  /** A bind value needs no colon unless a dimension has its name. */
  #boundValue(node: Node): unknown {
    const isBindable = node.kind === "bind" || (node.kind === "name" && !this.scope.universe.find(node.name));
    const bind = this.scope.bind ?? {};
    const key = isBindable ? matchName(node.name, Object.keys(bind)) : undefined;
    return key === undefined ? undefined : bind[key];
  }

  #named(node: NodeOf<"name" | "bind">): Operand {
    const { universe, subjects, bind = {}, hasRun } = this.scope;
    const value = this.#boundValue(node);
    if (value !== undefined) return operandOfValue(value);
    if (node.kind === "bind") {
      const names = Object.keys(bind);
      const hint = names.length > 0 ? suggest(node.name, names) : `Give it with --bind '{"${node.name}": ...}'.`;
      throw new UserError(`no value is bound to :${node.name}.`, { hint });
    }
    return hasRun && node.name.toLowerCase() === "run"
      ? { kind: "run", type: "string" }
      : resolveName(node.name, universe, subjects);
  }

  /** JSON has no times, so bound text is read as one where only a time can stand. */
  #temporal(node: Node): Operand {
    const value = this.#boundValue(node);
    return typeof value === "string" ? this.#at(node, () => constant("time", parseTime(value))) : this.#operand(node);
  }

  #pair({ left, right }: NodeOf<"comparison" | "overlaps">): [Operand, Operand] {
    const [a, b] = [this.#operand(left), this.#operand(right)];
    if (isTemporal(a) === isTemporal(b)) return [a, b];
    return isTemporal(a) ? [a, this.#temporal(right)] : [this.#temporal(left), b];
  }

  #comparison(node: NodeOf<"comparison">): Term {
    const { operator } = node;
    const [a, b] = this.#pair(node);
    const cells = operator === "=" || operator === "!=" ? this.#cellTest(a, b) : undefined;
    if (cells) return operator === "=" ? cells : logic("not", cells);
    return comparison(a, operator, b);
  }

  /** `patch = '1,1'`: a key of several fields cannot be mistaken for a number in quotes. */
  #cellTest(left: Operand, right: Operand): Term | undefined {
    if (!("kind" in left && left.kind === "dimension" && "value" in right && right.type === "string")) return undefined;
    const dimension = this.scope.universe.element(left.name);
    if (dimension.alternateKey.length < 2 || !String(right.value).includes(",")) return undefined;
    return logic("and", ...resolveWhere(alternateKeyText(dimension, right.value), this.scope).map(({ term }) => term));
  }

  #constantValue(node: Node): SqlValue {
    const operand = this.#operand(node);
    if ("value" in operand) return operand.value;
    return this.#at(node, () => {
      throw new UserError("this must be a literal or a bind value.");
    });
  }

  #glob(items: readonly Node[]): Term {
    const operand = items.length === 2 ? this.#operand(items[0]) : undefined;
    const pattern = operand && this.#constantValue(items[1]);
    if (operand?.type !== "string" || typeof pattern !== "string") {
      throw new UserError("GLOB takes text and a pattern.", { hint: "Write GLOB(physical_filter, 'HSC-*')." });
    }
    return { kind: "glob", type: "boolean", operands: [operand], pattern: parseGlob(pattern) };
  }

  #shape({ name, items }: NodeOf<"call">): Operand {
    const values = items.map((item) => (item.kind === "name" ? this.#boundValue(item) : this.#constantValue(item)));
    return { type: "shape", shape: makeShape(name, values) };
  }

  #timespan(items: readonly Node[]): Operand {
    const bounds = items.map((item) => this.#temporal(item));
    if (bounds.length !== 2 || !bounds.every(({ type }) => type === "time" || type === "null")) {
      throw new UserError("a pair in parentheses must be two times.", { hint: "NULL leaves one end open." });
    }
    const [begin, end] = bounds as Term[];
    const [beginMjdTai, endMjdTai] = [begin, end].map((bound) => ("value" in bound ? bound.value : null));
    const [earliest, latest] = boundsOf(toTimespan("the time span", { beginMjdTai, endMjdTai }));
    return {
      type: "timespan",
      begin: begin.type === "null" ? constant("time", earliest) : begin,
      end: end.type === "null" ? constant("time", latest) : end,
    };
  }

  #membership(node: NodeOf<"in">): Term {
    const operand = this.#operand(node.operand);
    const tests: Term[] = [];
    const values: SqlValue[] = [];
    let listType = operand.type as Term["type"];
    const addMember = (member: Operand): void => {
      const special = member.type === "timespan" ? overlap(operand, member) : this.#cellTest(operand, member);
      if (special) tests.push(special);
      else if (!("value" in member) || member.type === "boolean") tests.push(comparison(operand, "=", member));
      else {
        checkComparable(operand, member);
        values.push(member.value);
        if (member.type === "float") listType = "float";
      }
    };
    for (const item of node.items) {
      this.#at(item, () => {
        const bound = this.#boundValue(item);
        if (item.kind === "range") tests.push(rangeTest(operand, item));
        else if (isList(bound)) for (const value of bound) addMember(operandOfValue(value));
        else addMember(this.#operand(item));
      });
    }
    if (values.length > 0)
      tests.push({ kind: "inList", type: "boolean", operands: [operand as Term], values, listType });
    return tests.length > 1 ? logic("or", ...tests) : (tests[0] ?? constant("boolean", 0));
  }
}

function rangeTest(operand: Operand, { first, last, stride }: NodeOf<"range">): Term {
  if (operand.type === "integer")
    return { kind: "inRange", type: "boolean", operands: [operand], range: { first, last, stride } };
  throw new UserError(`a range holds whole numbers, but this tests ${typeName(operand)}.`, { hint: "Use BETWEEN." });
}
