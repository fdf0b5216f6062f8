import type { Table } from "@skyloom/table";
import { Task } from "@skyloom/task";

/** One test that a row must pass. */
export interface Cut {
  /** Reads after a count: "41 unresolved", "0 with S/N above 1000". */
  readonly description: string;
  /** How a user lets more rows through, such as `["Lower", "signalToNoise.minimum"]`. */
  readonly remedy?: readonly [verb: string, setting: string];
  keep(row: number): boolean;
}

interface CutCount extends Omit<Cut, "keep"> {
  /** Rows left after this cut and those before it. */
  readonly remaining: number;
}

export interface Selection {
  /** 1 for each row that passed every cut. */
  readonly selected: Uint8Array;
  /** Those rows, copied when first asked for. */
  readonly sourceCat: Table;
  readonly cuts: readonly CutCount[];
}

/** Chooses rows of a catalogue. A selector of your own extends this, writes `cuts`, and joins `sourceSelectors`. */
export class SourceSelectorTask extends Task {
  /** The tests, in order. `references` holds each row's matched reference object, where the caller has matched them. */
  cuts(_catalog: Table, _references?: Table): Cut[] {
    return [];
  }

  run(catalog: Table, references?: Table): Selection {
    const selected = new Uint8Array(catalog.numRows).fill(1);
    const cuts = this.cuts(catalog, references).map(({ keep, ...cut }) => {
      let remaining = 0;
      for (let row = 0; row < selected.length; row++) {
        if (selected[row] && keep(row)) remaining++;
        else selected[row] = 0;
      }
      return { ...cut, remaining };
    });
    let sourceCat: Table | undefined;
    return {
      selected,
      cuts,
      get sourceCat() {
        sourceCat ??= catalog.filter(selected);
        return sourceCat;
      },
    };
  }
}

/**
 * Says where the rows went: the count after each cut that removed any, and how to ease the harshest.
 * `configPath` is where a user sets the selector's fields, such as `photoCal:sourceSelector.science`.
 */
export function explainSelection(
  { selected, cuts }: Selection,
  configPath: string,
): { counts: string[]; advice: string | undefined } {
  const steps = cuts
    .map((cut, i) => ({ ...cut, keptFraction: cut.remaining / (i > 0 ? cuts[i - 1].remaining : selected.length) }))
    .filter(({ keptFraction }) => keptFraction < 1);
  const remedy = steps.toSorted((a, b) => a.keptFraction - b.keptFraction)[0]?.remedy;
  return {
    counts: steps.map(({ remaining, description }) => `${remaining} ${description}`),
    advice: remedy && `${remedy[0]} ${configPath}.${remedy[1]}.`,
  };
}
