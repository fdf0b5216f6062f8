import { canonicalText, suggest } from "@skyloom/base";
import { type Expression, parseContract } from "./contract-parser.ts";
import type { ContractDeclaration } from "./declaration.ts";

/** Each task's config by its label, and `parameters`. */
type ContractScope = Readonly<Record<string, unknown>>;

function number(value: unknown): number {
  if (typeof value === "number") return value;
  throw new TypeError(`${canonicalText(value)} is not a number`);
}

function members(value: unknown): readonly unknown[] {
  if (typeof value === "string" || Array.isArray(value)) return [...value];
  if (typeof value === "object" && value !== null) return Object.keys(value);
  throw new TypeError(`${canonicalText(value)} is not a list`);
}

const equal = (a: unknown, b: unknown): boolean => canonicalText(a) === canonicalText(b);

function isTrue(value: unknown): boolean {
  return typeof value === "object" && value !== null ? members(value).length > 0 : Boolean(value);
}

const OPERATORS: Readonly<Record<string, (...operands: unknown[]) => unknown>> = {
  list: (...items) => items,
  not: (a) => !isTrue(a),
  "==": equal,
  "!=": (a, b) => !equal(a, b),
  "<": (a, b) => number(a) < number(b),
  "<=": (a, b) => number(a) <= number(b),
  ">": (a, b) => number(a) > number(b),
  ">=": (a, b) => number(a) >= number(b),
  in: (a, b) => (typeof b === "string" ? b.includes(String(a)) : members(b).some((item) => equal(a, item))),
  "+": (a, b) => (typeof a === "string" && typeof b === "string" ? a + b : number(a) + number(b)),
  "-": (a, b) => number(a) - number(b),
  "*": (a, b) => number(a) * number(b),
  "/": (a, b) => number(a) / number(b),
  "%": (a, b) => number(a) - number(b) * Math.floor(number(a) / number(b)),
  "len()": (a) => members(a).length,
  "abs()": (a) => Math.abs(number(a)),
  "min()": (...values) => Math.min(...values.flat().map(number)),
  "max()": (...values) => Math.max(...values.flat().map(number)),
  "set()": (a) => [...new Set(members(a))].sort(),
};

function lookUp(container: unknown, key: unknown): unknown {
  const entries = (typeof container === "object" && container !== null ? container : {}) as Record<string, unknown>;
  if (Object.hasOwn(entries, String(key))) return entries[String(key)];
  throw new TypeError(`there is no "${key}". ${suggest(String(key), Object.keys(entries))}`);
}

function evaluate(expression: Expression, scope: ContractScope): unknown {
  if (expression.kind === "constant") return expression.value;
  if (expression.kind === "name") return lookUp(scope, expression.name);
  if (expression.kind === "member") return lookUp(evaluate(expression.of, scope), evaluate(expression.key, scope));
  const { operator, operands } = expression;
  if (operator === "and") return operands.every((operand) => isTrue(evaluate(operand, scope)));
  if (operator === "or") return operands.some((operand) => isTrue(evaluate(operand, scope)));
  if (!Object.hasOwn(OPERATORS, operator)) {
    const functions = Object.keys(OPERATORS).filter((name) => name.endsWith("()"));
    throw new TypeError(`there is no function ${operator}. ${suggest(operator, functions)}`);
  }
  return OPERATORS[operator](...operands.map((operand) => evaluate(operand, scope)));
}

/** The dotted names that an expression reads, such as `photoCal.nSigma`. */
function references(expression: Expression): [string, Expression][] {
  if (expression.kind === "constant") return [];
  if (expression.kind === "name") return [[expression.name, expression]];
  if (expression.kind === "call") return expression.operands.flatMap(references);
  const { of, key } = expression;
  if (key.kind !== "constant" || of.kind === "call") return [...references(of), ...references(key)];
  return references(of).map(([name, inner]) => (inner === of ? [`${name}.${key.value}`, expression] : [name, inner]));
}

function describeValues(expression: Expression, scope: ContractScope): string {
  const values = [...new Map(references(expression))].flatMap(([name, reference]) => {
    try {
      return [`${name} is ${canonicalText(evaluate(reference, scope))}`];
    } catch {
      // The contract failed before it came to this name.
      return [];
    }
  });
  return values.join("; ");
}

/** Refuses a config that breaks a contract. A contract on a task that is left out of the pipeline does not apply. */
export function checkContracts(
  contracts: readonly ContractDeclaration[],
  scope: ContractScope,
  omitted: ReadonlySet<string>,
): void {
  for (const { expression: node, message } of contracts) {
    try {
      const expression = parseContract(node.text());
      if (references(expression).some(([name]) => omitted.has(name.split(".")[0]))) continue;
      if (isTrue(evaluate(expression, scope))) continue;
      node.refuse(
        `the contract "${node.text()}" is broken${message ? `: ${message}` : "."}`,
        describeValues(expression, scope),
      );
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
      node.refuse(`the contract "${node.text()}" cannot be checked: ${error.message}`);
    }
  }
}
