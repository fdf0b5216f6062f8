import { type RawBuilder, sql } from "kysely";
import { type DimensionElement, isHtm } from "../../dimensions/element.ts";
import type { Dialect, SqlType } from "../../registry/connection.ts";
import { SQL_TYPE } from "../../registry/schema.ts";
import type { ScalarType, Term } from "../resolve/term.ts";

export type Sql = RawBuilder<unknown>;

/** Where the values that terms name are to be found. */
export interface TermContext {
  readonly dialect: Dialect;
  dimension(name: string): Sql;
  column(element: DimensionElement, column: string): Sql;
  /** The ids of the regions, or the HTM pixels, that an `overlapsShape` term matches. */
  matchesOf(term: Term): readonly number[];
}

const sqlTypeOf = (type: ScalarType): SqlType => SQL_TYPE[type === "time" || type === "null" ? "float" : type];

/** Halves the list at each level, since SQLite limits an expression's depth. */
export function joinTests(operator: "and" | "or", tests: readonly Sql[]): Sql {
  if (tests.length <= 1) return tests[0] ?? sql.lit(operator === "and");
  const middle = tests.length >> 1;
  return sql`(${joinTests(operator, tests.slice(0, middle))} ${sql.raw(operator)} ${joinTests(operator, tests.slice(middle))})`;
}

export function regionIdOf(element: DimensionElement, context: TermContext): Sql {
  return isHtm(element) ? context.dimension(element.name) : context.column(element, "region_id");
}

/** Values are always bound. Only operators and the registry's own names become SQL text. */
export function termSql(term: Term, context: TermContext): Sql {
  const operands = "operands" in term ? term.operands.map((operand) => termSql(operand, context)) : [];
  const [first, second] = operands;
  switch (term.kind) {
    case "value":
      return asType(term, sql`cast(${term.value} as ${sql.raw(sqlTypeOf(term.type))})`);
    case "column":
      return asType(term, context.column(term.element, term.column));
    case "dimension":
      return context.dimension(term.name);
    case "run":
      return sql`(select name from collection where collection.id = dataset.run_id)`;
    case "and":
    case "or":
      return joinTests(term.kind, operands);
    case "not":
      return sql`(not ${first})`;
    case "isNull":
      return sql`(${first} is null)`;
    case "binary":
      // Dividing by zero gives NULL in SQLite, and would be an error in PostgreSQL.
      if (term.operator === "/") return sql`(cast(${first} as double precision) / nullif(${second}, 0))`;
      if (term.operator === "%") return sql`(${first} % nullif(${second}, 0))`;
      return sql`(${first} ${sql.raw(term.operator)} ${second})`;
    case "inList":
      return sql`(${first} in ${context.dialect.list(term.values, sqlTypeOf(term.listType))})`;
    case "inRange": {
      const { range } = term;
      const [low, high, stride] = [range.first, range.last, range.stride].map((value) => sql`cast(${value} as bigint)`);
      const isOnStride = range.stride === 1 ? sql`` : sql`and (${first} - ${low}) % ${stride} = 0`;
      return sql`(${first} between ${low} and ${high} ${isOnStride})`;
    }
    case "glob":
      return sql`(${context.dialect.glob(first, term.pattern)})`;
    case "overlapsShape":
      // 0 is no region's id. With it the list is never empty, so a record with no region gives NULL, not false.
      return sql`(${regionIdOf(term.element, context)} in ${context.dialect.list([0, ...context.matchesOf(term)], "bigint")})`;
    case "overlapJoin":
      // The join itself applies it.
      return sql.lit(true);
  }
}

/** True and false are stored as 1 and 0. */
function asType(term: Term, stored: Sql): Sql {
  return term.type === "boolean" ? sql`(${stored} = 1)` : stored;
}
