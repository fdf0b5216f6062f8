import { sha256 } from "@skyloom/base";
import type { BuildOptions } from "esbuild";

/** Bundle with these options to get the text that `CodeIndex` takes. They drop comments, types and layout. */
export const DIGEST_BUILD_OPTIONS = {
  bundle: true,
  write: false,
  format: "esm",
  platform: "node",
  minifyWhitespace: true,
  legalComments: "none",
  logLevel: "silent",
} as const satisfies BuildOptions;

const IDENTIFIER = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
const FUNCTION = /^(?:async )?function\*? ?([\w$]+)\(/;
const VARIABLE = /^var ([\w$]+) = (.*)/s;
/** Initialisers that only declare: a function, a class, a task, or anything that makes no call or assignment. */
const INERT = /^(?:(?:async )?(?:function\b|\([^()]*\) =>)|class\b|defineTask\d*\(|[^(=]*$)/;
const FURTHER_VARIABLE = /, [\w$]+(?: = |[,;])/;

function declaredName(statement: string): string | undefined {
  const [, name, initialiser] = VARIABLE.exec(statement) ?? [];
  if (name === undefined) return FUNCTION.exec(statement)?.[1];
  const outerLines = initialiser.replace(/\n .*/g, "").replace(/\([^()]*\)/g, "()");
  const actsOnLoad = !INERT.test(initialiser) || initialiser.includes("static {") || FURTHER_VARIABLE.test(outerLines);
  return actsOnLoad ? undefined : name;
}

/** The pairs in `a, b as c`, as `[a, a]` and `[b, c]`. */
function namePairs(list: string): (readonly [string, string])[] {
  const items = list.split(",").map((item) => item.trim().split(" as "));
  return items.filter(([first]) => first !== "").map(([first, second = first]) => [first, second]);
}

/**
 * Tells which code an export depends on, so that editing one task leaves the others in its file alone.
 * It errs toward too much: every statement that acts when the module loads counts, and so does every declaration
 * whose name appears, even in a string.
 */
export class CodeIndex {
  readonly #actions: string[] = [];
  readonly #declarations = new Map<string, string>();
  readonly #exports = new Map<string, string>();

  static async of(bundle: string): Promise<CodeIndex> {
    const { transform } = await import("esbuild");
    // Printed afresh with no template literals, only a top-level statement can start in the first column.
    const { code } = await transform(bundle, { supported: { "template-literal": false } });
    return new CodeIndex(code.trimEnd().split(/\n(?=[^\s)\]}])/));
  }

  private constructor(statements: readonly string[]) {
    for (const statement of statements) {
      const exported = /^export \{([^}]*)\};$/.exec(statement);
      const imported = /^import \{([^}]*)\} (from .*);$/.exec(statement);
      const name = declaredName(statement);
      if (exported) {
        for (const [local, outer] of namePairs(exported[1])) this.#exports.set(outer, local);
      } else if (imported) {
        for (const [outer, local] of namePairs(imported[1])) this.#declarations.set(local, `${outer} ${imported[2]}`);
      } else if (name === undefined || this.#declarations.has(name)) {
        this.#actions.push(statement);
      } else {
        this.#declarations.set(name, statement);
      }
    }
  }

  /** A digest of what loading the module does and, if one is named, of an export with all that it uses. */
  digest(exportName?: string): string {
    const pending = [...this.#actions];
    if (exportName !== undefined) pending.push(this.#exports.get(exportName) ?? [...this.#exports.values()].join(" "));
    const reached = new Set<string>();
    for (const text of pending) {
      for (const [name] of text.matchAll(IDENTIFIER)) {
        const declaration = this.#declarations.get(name);
        if (declaration === undefined || reached.has(name)) continue;
        reached.add(name);
        pending.push(declaration);
      }
    }
    return sha256(pending.join("\n"));
  }
}
