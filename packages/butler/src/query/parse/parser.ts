import { queryError, type Span } from "./source.ts";
import type { Arithmetic, Comparison, Node } from "./syntax.ts";
import { type Token, tokenize } from "./tokens.ts";

// Both are within what SQLite takes: 1,000 levels and 32,766 bound values.
const MAX_DEPTH = 100;
const MAX_TESTS = 4000;

const COMPARISONS: Readonly<Record<string, Comparison>> = {
  "=": "=",
  "==": "=",
  "!=": "!=",
  "<>": "!=",
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
};

/** Parses Rubin's query language. Blank text gives nothing. */
export function parseWhere(text: string): Node | undefined {
  return text.trim() === "" ? undefined : new Parser(text).parse();
}

const spanning = (first: Span, last: Span): Span => ({ start: first.start, end: last.end });

/** Recursive descent, with one method for each level of precedence, loosest first. */
class Parser {
  readonly #tokens: readonly Token[];
  #position = 0;
  #depth = 0;
  #tests = 0;

  constructor(private readonly text: string) {
    this.#tokens = tokenize(text);
  }

  parse(): Node {
    const node = this.#or();
    if (this.#next.kind !== "end") this.#unexpected("AND, OR or the end");
    return node;
  }

  #or(): Node {
    return this.#joined("or", () => this.#joined("and", () => this.#not()));
  }

  #joined(kind: "and" | "or", parseItem: () => Node): Node {
    const items = [parseItem()];
    while (this.#accept(kind)) items.push(parseItem());
    return items.length === 1 ? items[0] : { kind, items, ...this.#since(items[0]) };
  }

  #not(): Node {
    const keyword = this.#accept("not");
    return keyword
      ? this.#negation(
          keyword,
          this.#nested(() => this.#not()),
        )
      : this.#test();
  }

  #test(): Node {
    const left = this.#sum();
    const comparison = this.#accept(...Object.keys(COMPARISONS));
    if (comparison) return this.#comparison(left, COMPARISONS[comparison.text], this.#sum());
    if (this.#accept("is")) {
      const operator = this.#accept("not") ? "!=" : "=";
      const { start, end } = this.#expect("null");
      return this.#comparison(left, operator, { kind: "literal", value: null, start, end });
    }
    if (!this.#accept("not")) return this.#wordTest(left) ?? left;
    return this.#negation(left, this.#wordTest(left) ?? this.#unexpected("IN, BETWEEN or OVERLAPS"));
  }

  #wordTest(left: Node): Node | undefined {
    if (this.#accept("overlaps")) return { kind: "overlaps", left, right: this.#sum(), ...this.#counted(left) };
    if (this.#accept("in")) {
      const items = this.#accept("(") ? this.#list(() => this.#member()) : [this.#primary()];
      return { kind: "in", operand: left, items, ...this.#counted(left) };
    }
    if (!this.#accept("between")) return undefined;
    const low = this.#comparison(left, ">=", this.#sum());
    this.#expect("and");
    const high = this.#comparison(left, "<=", this.#sum());
    return { kind: "and", items: [low, high], ...this.#since(left) };
  }

  #member(): Node {
    const from = this.#signed();
    if (!this.#accept("..")) return from;
    const [first, last] = [this.#integer(from), this.#integer(this.#signed())];
    const stride = this.#accept(":") ? this.#integer(this.#signed()) : 1;
    const span = this.#counted(from);
    if (last < first) this.#refuse(span, "this range ends before it begins.", `Write ${last}..${first}.`);
    if (stride < 1) this.#refuse(span, "a stride must be 1 or more.");
    return { kind: "range", first, last, stride, ...span };
  }

  #integer(node: Node): number {
    if (node.kind === "literal" && typeof node.value === "number" && !node.isFloat) return node.value;
    return this.#refuse(node, "a range is made of whole numbers.", "For others, use BETWEEN.");
  }

  #sum(): Node {
    return this.#operations(["+", "-"], () => this.#operations(["*", "/", "%"], () => this.#signed()));
  }

  #operations(operators: readonly Arithmetic[], parseOperand: () => Node): Node {
    const depth = this.#depth;
    let left = parseOperand();
    for (let token = this.#accept(...operators); token; token = this.#accept(...operators)) {
      this.#descend();
      left = {
        kind: "arithmetic",
        operator: token.text as Arithmetic,
        left,
        right: parseOperand(),
        ...this.#counted(left),
      };
    }
    this.#depth = depth;
    return left;
  }

  #signed(): Node {
    const sign = this.#accept("-", "+");
    if (!sign) return this.#primary();
    const operand = this.#nested(() => this.#signed());
    if (sign.text === "+") return operand;
    const isNumber = operand.kind === "literal" && typeof operand.value === "number";
    if (isNumber) return { ...operand, value: 0 - Number(operand.value), ...this.#since(sign) };
    return { kind: "negate", operand, ...this.#since(sign) };
  }

  #primary(): Node {
    const { kind, text, ...span } = this.#next;
    if (this.#accept("(")) {
      const items = this.#list(() => this.#or());
      return items.length === 1
        ? { ...items[0], ...this.#since(span) }
        : { kind: "tuple", items, ...this.#since(span) };
    }
    if (this.#accept("null", "true", "false")) return { kind: "literal", value: JSON.parse(text), ...span };
    if (kind === "symbol" || kind === "end") this.#unexpected("a name or a value");
    this.#position++;
    if (kind === "number") return this.#number(text, span);
    if (kind === "string") return { kind: "literal", value: text, ...span };
    if (kind === "time") return { kind, text, ...span };
    if (kind === "bind" || !this.#accept("(")) return { kind, name: text, ...span };
    return { kind: "call", name: text, items: this.#list(() => this.#or()), ...this.#counted(span) };
  }

  #number(text: string, span: Span): Node {
    const value = Number(text);
    const isFloat = !/^\d+$/.test(text);
    if (isFloat ? !Number.isFinite(value) : !Number.isSafeInteger(value))
      this.#refuse(span, "this number is too large.");
    return { kind: "literal", value, isFloat, ...span };
  }

  /** The items after an opening parenthesis, and the closing one. */
  #list(parseItem: () => Node): Node[] {
    const items = [this.#nested(parseItem)];
    while (this.#accept(",")) items.push(this.#nested(parseItem));
    this.#expect(")");
    return items;
  }

  #comparison(left: Node, operator: Comparison, right: Node): Node {
    return { kind: "comparison", operator, left, right, ...this.#counted(left) };
  }

  #negation(first: Span, operand: Node): Node {
    return { kind: "not", operand, ...this.#since(first) };
  }

  #nested(parse: () => Node): Node {
    this.#descend();
    const node = parse();
    this.#depth--;
    return node;
  }

  #descend(): void {
    if (++this.#depth > MAX_DEPTH) this.#refuse(this.#next, `the expression is more than ${MAX_DEPTH} levels deep.`);
  }

  #counted(first: Span): Span {
    if (++this.#tests <= MAX_TESTS) return this.#since(first);
    return this.#refuse(first, `the expression has more than ${MAX_TESTS} operations.`, "List values with IN.");
  }

  #since(first: Span): Span {
    return spanning(first, this.#tokens[this.#position - 1]);
  }

  get #next(): Token {
    return this.#tokens[this.#position];
  }

  #accept(...symbols: string[]): Token | undefined {
    const token = this.#next;
    if (token.kind !== "symbol" || !symbols.includes(token.text)) return undefined;
    this.#position++;
    return token;
  }

  #expect(symbol: string): Token {
    return this.#accept(symbol) ?? this.#unexpected(symbol === ")" ? '")"' : symbol.toUpperCase());
  }

  #unexpected(expected: string): never {
    const token = this.#next;
    const found =
      token.kind === "end" ? "the expression ends" : `found ${this.text.slice(token.start, token.end).slice(0, 40)}`;
    const hint = token.text === ".." ? "A range goes in a list: visit IN (1..5)." : undefined;
    return this.#refuse(token, `expected ${expected}, but ${found}.`, hint);
  }

  #refuse(span: Span, what: string, hint?: string): never {
    throw queryError(this.text, span, what, hint);
  }
}
