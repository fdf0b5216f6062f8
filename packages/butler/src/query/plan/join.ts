import { sql } from "kysely";
import { type DimensionElement, isHtm } from "../../dimensions/element.ts";
import type { DimensionGroup } from "../../dimensions/group.ts";
import type { Dialect } from "../../registry/connection.ts";
import { dimensionColumn, recordTable } from "../../registry/tables.ts";
import { elementsOf, type Term } from "../resolve/term.ts";
import { allPixels, namedPixels } from "./htm-pixels.ts";
import type { Plan } from "./plan.ts";
import { joinTests, regionIdOf, type Sql, type TermContext, termSql } from "./term-sql.ts";

/** The exact answers to a query's spatial questions. Regions are named by id, and HTM pixels by their number. */
export interface Overlaps {
  readonly joins: readonly {
    readonly elements: readonly [DimensionElement, DimensionElement];
    readonly pairs: readonly (readonly [number, number])[];
  }[];
  readonly shapes: ReadonlyMap<Term, readonly number[]>;
}

type DatasetList = Plan["datasetLists"][number];

interface Source {
  readonly value: Sql;
  /** An implied value is null where the record that implies it does not know it. */
  readonly isImplied: boolean;
}

/** The tables that a plan needs, joined on the dimensions that they share. */
export class Join implements TermContext {
  readonly #definitions: Sql[] = [];
  readonly #tables: Sql[] = [];
  readonly #tests: Sql[] = [];
  readonly #sources = new Map<string, Source>();

  /** `group` holds every dimension that the plan mentions. */
  constructor(
    readonly dialect: Dialect,
    private readonly plan: Plan,
    private readonly group: DimensionGroup,
    private readonly overlaps: Overlaps,
  ) {
    // Two lists that are joined to each other can make a square of rows, so the later ones only test the rows.
    const lists = plan.datasetLists.toSorted((a, b) => b.type.dimensions.length - a.type.dimensions.length);
    const joined = lists.filter(({ type }, index) => index === 0 || type.group.elements.some(isHtm));
    this.#addDatasets();
    for (const [index, list] of joined.entries()) this.#joinDatasets(list, `listed${index}`);
    this.#addRecords();
    this.#addOverlaps();
    for (const element of group.elements.filter(isHtm)) this.#addPixels(element);
    for (const list of lists.filter((other) => !joined.includes(other))) this.#requireDatasets(list);
    for (const { term } of plan.constraints) this.#tests.push(termSql(term, this));
    for (const name of plan.group.required) {
      if (this.#sources.get(name)?.isImplied) this.#tests.push(sql`${this.dimension(name)} is not null`);
    }
  }

  dimension(name: string): Sql {
    return this.#sources.get(name)?.value ?? sql`null`;
  }

  column(element: DimensionElement, column: string): Sql {
    return sql.id(recordTable(element), column);
  }

  matchesOf(term: Term): readonly number[] {
    return this.overlaps.shapes.get(term) ?? [];
  }

  /** Adds a join clause, and a test that rows must pass. */
  extend(clause: Sql, test: Sql): void {
    this.#tables.push(clause);
    this.#tests.push(test);
  }

  /** Distinct rows that begin with `columns`, in the plan's order and then in data ID order. */
  select(columns: readonly Sql[], limit?: number): Sql {
    const sortKeys = this.plan.order.map(({ term, isDescending }, index) => ({
      column: sql`${termSql(term, this)} as ${sql.id(`sort${index}`)}`,
      order: sql`${sql.id(`sort${index}`)} ${isDescending ? sql`desc` : sql`asc`} nulls last`,
    }));
    const keys = this.#keyColumns();
    const order = [...sortKeys.map((key) => key.order), ...keys];
    // With DISTINCT, PostgreSQL orders only by what is selected.
    return sql`
      ${this.#rows([...columns, ...sortKeys.map((key) => key.column), ...(this.#mayRepeat ? keys : [])])}
      ${order.length > 0 ? sql`order by ${sql.join(order)}` : sql``}
      ${limit === undefined ? sql`` : sql`limit ${limit}`}`;
  }

  count(): Sql {
    return sql`select count(*) from (${this.#rows(this.#keyColumns())}) as counted`;
  }

  get #mayRepeat(): boolean {
    return this.group.names.length > this.plan.group.names.length || this.plan.datasetLists.length > 0;
  }

  #keyColumns(): Sql[] {
    return this.plan.group.required.map((name) => this.dimension(name));
  }

  #rows(columns: readonly Sql[]): Sql {
    return sql`
      ${this.#definitions.length > 0 ? sql`with ${sql.join(this.#definitions)}` : sql``}
      select ${this.#mayRepeat ? sql`distinct` : sql``} ${columns.length > 0 ? sql.join(columns) : sql`1`}
      ${sql.join(this.#tables, sql` `)}
      where ${joinTests("and", this.#tests)}`;
  }

  #addTable(table: Sql): void {
    this.#tables.push(this.#tables.length === 0 ? sql`from ${table}` : sql`join ${table} on true`);
  }

  #addList(name: string, subquery: Sql): void {
    this.#definitions.push(sql`${sql.id(name)} as ${this.dialect.manyRows(subquery)}`);
    this.#addTable(sql.id(name));
  }

  #provide(name: string, source: Source): void {
    const earlier = this.#sources.get(name);
    if (!earlier) {
      this.#sources.set(name, source);
      return;
    }
    const isEqual = sql`${earlier.value} = ${source.value}`;
    if (earlier.isImplied && source.isImplied) {
      this.#tests.push(sql`coalesce(${isEqual}, true)`);
      this.#sources.set(name, { value: sql`coalesce(${earlier.value}, ${source.value})`, isImplied: true });
    } else {
      this.#tests.push(isEqual);
      if (earlier.isImplied) this.#sources.set(name, source);
    }
  }

  #provideColumns(table: string, names: readonly string[], isImplied: boolean): void {
    for (const name of names) this.#provide(name, { value: sql.id(table, dimensionColumn(name)), isImplied });
  }

  #addDatasets(): void {
    const { datasetType } = this.plan;
    if (datasetType) {
      this.#addTable(sql`dataset`);
      this.#tests.push(sql`dataset.type_id = ${datasetType.id}`);
      this.#provideColumns("dataset", datasetType.dimensions, false);
    }
  }

  #joinDatasets(list: DatasetList, alias: string): void {
    this.#addList(alias, this.#dataIdsIn(list));
    this.#provideColumns(alias, list.type.dimensions, false);
  }

  #requireDatasets(list: DatasetList): void {
    const values = list.type.dimensions.map((name) => this.dimension(name));
    // `coalesce` keeps the planners from turning the test back into a join.
    this.#tests.push(
      sql`coalesce((${values.length > 0 ? sql.join(values) : sql`1`}) in ${this.#dataIdsIn(list)}, false)`,
    );
  }

  #dataIdsIn({ type, ids }: DatasetList): Sql {
    const names = type.dimensions.length > 0 ? type.dimensions.map((name) => sql.id(dimensionColumn(name))) : [sql`1`];
    return sql`(select ${sql.join(names)} from dataset where id in ${this.dialect.list(ids, "bigint")})`;
  }

  /** Dependents come first: they give the values of what they require, whose own tables can then be left out. */
  #addRecords(): void {
    const { plan } = this;
    const terms = [...plan.constraints, ...plan.order].map(({ term }) => term);
    const read = new Set([
      plan.element,
      ...terms.flatMap(elementsOf),
      ...this.overlaps.joins.flatMap((join) => join.elements),
    ]);
    if (plan.datasetType && terms.length === 0) return;
    for (const element of this.group.storedElements.toReversed()) {
      const source = this.#sources.get(element.name);
      const isNeeded = element.keyType ? !source || element.implies.length > 0 : element.alwaysJoin;
      if (!isNeeded && !read.has(element)) continue;
      const table = recordTable(element);
      if (source?.isImplied) {
        const tests = element.keys.map(
          (key) => sql`${this.column(element, dimensionColumn(key))} = ${this.dimension(key)}`,
        );
        this.#tables.push(sql`left join ${sql.id(table)} on ${joinTests("and", tests)}`);
      } else {
        this.#addTable(sql.id(table));
        this.#provideColumns(table, element.keys, false);
      }
      this.#provideColumns(table, element.implies, true);
    }
  }

  #addOverlaps(): void {
    for (const [index, { elements, pairs }] of this.overlaps.joins.entries()) {
      const table = `overlap${index}`;
      this.#addList(table, this.dialect.pairs(pairs));
      for (const [side, element] of elements.entries()) {
        const value = sql.id(table, "ab"[side]);
        if (isHtm(element)) this.#provide(element.name, { value, isImplied: false });
        else this.#tests.push(sql`${regionIdOf(element, this)} = ${value}`);
      }
    }
  }

  #addPixels(element: DimensionElement): void {
    if (this.#sources.has(element.name)) return;
    const pixels = namedPixels(element, this.plan.constraints, this.overlaps.shapes) ?? allPixels(element);
    this.#addTable(sql`${this.dialect.list(pixels, "bigint")} as ${sql.id(element.name)}`);
    this.#provide(element.name, { value: sql.id(element.name, "value"), isImplied: false });
  }
}
