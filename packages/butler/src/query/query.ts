import type { DataIdInput } from "./parse/data-id-text.ts";

export interface Query {
  /** An expression in the query language, such as `band = 'r' AND visit IN (100..200)`. */
  readonly where?: string;
  /** The values of the expression's `:names`. */
  readonly bind?: Readonly<Record<string, unknown>>;
  /** A data ID, whole or in part, that results must also match. */
  readonly dataId?: DataIdInput;
  /** Dimensions or record fields; a leading `-` reverses one. Results are otherwise in data ID order. */
  readonly orderBy?: readonly string[];
  readonly limit?: number;
  /** Regions this near each other count as overlapping in a spatial join. */
  readonly paddingArcsec?: number;
}

export interface Search {
  /** Names, or patterns such as `u/*`, searched in order. By default, the Butler's. */
  readonly collections?: string | readonly string[];
}

export interface DataIdQuery extends Query, Search {
  /** Keep only data IDs that have a dataset of each of these types. */
  readonly datasets?: readonly string[];
}

export interface DatasetQuery extends Query, Search {
  /** Whether each data ID gives only the first dataset found. True by default. */
  readonly findFirst?: boolean;
}

/** How many results are left once one more condition is applied. */
export interface QueryStep {
  readonly condition: string;
  readonly count: number;
}
