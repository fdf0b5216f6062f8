const MAX_TOKENS = 500;
const TOKEN = /\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+|[A-Za-z_]\w*|"[^"]*"|'[^']*'|[=!<>]=|&&|\|\||[-+*/%<>!()[\].,])/iy;
const CONSTANTS: Readonly<Record<string, unknown>> = { true: true, false: false, none: null, null: null };
const COMPARISONS = ["==", "!=", "<=", ">=", "<", ">", "in", "is"];

export type Expression =
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "member"; readonly of: Expression; readonly key: Expression }
  | { readonly kind: "call"; readonly operator: string; readonly operands: readonly Expression[] };

const call = (operator: string, ...operands: Expression[]): Expression => ({ kind: "call", operator, operands });

function tokenize(text: string): string[] {
  const tokens: string[] = [];
  for (let position = 0; position < text.length; position = TOKEN.lastIndex) {
    TOKEN.lastIndex = position;
    const token = TOKEN.exec(text)?.[1];
    if (token === undefined) throw new SyntaxError(`cannot read "${text.slice(position).trim()}"`);
    if (tokens.push(token) > MAX_TOKENS) throw new SyntaxError(`it has more than ${MAX_TOKENS} terms`);
  }
  return tokens;
}

/** Parses a contract: Python's expressions on numbers, text and lists, as Rubin's pipelines write them. */
export function parseContract(text: string): Expression {
  return new Parser(tokenize(text.trim())).whole();
}

class Parser {
  #position = 0;

  constructor(private readonly tokens: readonly string[]) {}

  whole(): Expression {
    const expression = this.#or();
    if (this.#position < this.tokens.length) throw this.#unexpected();
    return expression;
  }

  #take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.#position]) ? this.tokens[this.#position++] : undefined;
  }

  #expect(wanted: string): void {
    if (!this.#take(wanted)) throw this.#unexpected();
  }

  #unexpected(): SyntaxError {
    const token = this.tokens[this.#position];
    return new SyntaxError(token === undefined ? "it ends too soon" : `"${token}" is out of place`);
  }

  #leftToRight(operators: string[], operand: () => Expression): Expression {
    let left = operand();
    for (let operator = this.#take(...operators); operator; operator = this.#take(...operators)) {
      left = call(operator.replace("&&", "and").replace("||", "or"), left, operand());
    }
    return left;
  }

  #or(): Expression {
    return this.#leftToRight(["or", "||"], () => this.#leftToRight(["and", "&&"], () => this.#not()));
  }

  #not(): Expression {
    return this.#take("not", "!") ? call("not", this.#not()) : this.#comparison();
  }

  /** `a < b < c` is `a < b and b < c`. */
  #comparison(): Expression {
    let left = this.#sum();
    const links: Expression[] = [];
    for (let operator = this.#take("not", ...COMPARISONS); operator; operator = this.#take("not", ...COMPARISONS)) {
      if (operator === "not") this.#expect("in");
      if (operator === "is") operator = this.#take("not") ? "!=" : "==";
      const right = this.#sum();
      links.push(operator === "not" ? call("not", call("in", left, right)) : call(operator, left, right));
      left = right;
    }
    return links.length === 0 ? left : links.reduce((all, link) => call("and", all, link));
  }

  #sum(): Expression {
    return this.#leftToRight(["+", "-"], () => this.#leftToRight(["*", "/", "%"], () => this.#signed()));
  }

  #signed(): Expression {
    if (this.#take("-")) return call("-", { kind: "constant", value: 0 }, this.#signed());
    let of = this.#atom();
    for (let mark = this.#take(".", "["); mark; mark = this.#take(".", "[")) {
      const key: Expression = mark === "." ? { kind: "constant", value: this.#word() } : this.#or();
      if (mark === "[") this.#expect("]");
      of = { kind: "member", of, key };
    }
    return of;
  }

  #word(): string {
    if (!/^[A-Za-z_]/.test(this.tokens[this.#position] ?? "")) throw this.#unexpected();
    return this.tokens[this.#position++];
  }

  #atom(): Expression {
    if (this.#take("[")) return call("list", ...this.#itemsUntil("]"));
    if (this.#take("(")) {
      const items = this.#itemsUntil(")");
      return items.length === 1 && this.tokens[this.#position - 2] !== "," ? items[0] : call("list", ...items);
    }
    const token = this.tokens[this.#position] ?? "";
    if (/^(\.?\d|["'])/.test(token)) {
      this.#position++;
      return { kind: "constant", value: /^["']/.test(token) ? token.slice(1, -1) : Number(token) };
    }
    const name = this.#word();
    if (Object.hasOwn(CONSTANTS, name.toLowerCase())) return { kind: "constant", value: CONSTANTS[name.toLowerCase()] };
    return this.#take("(") ? call(`${name}()`, ...this.#itemsUntil(")")) : { kind: "name", name };
  }

  #itemsUntil(close: string): Expression[] {
    const items: Expression[] = [];
    while (!this.#take(close)) {
      items.push(this.#or());
      if (this.tokens[this.#position] !== close) this.#expect(",");
    }
    return items;
  }
}
