import { formatDataId } from "@skyloom/butler";
import type { Quantum, QuantumResult } from "@skyloom/pipeline";

const MAX_KINDS_OF_A_TASK = 8;

interface Kind {
  readonly quanta: Set<Quantum>;
  readonly latest: Quantum;
  readonly message: string;
}

/** What tasks have warned of in their logs. Warnings that differ only in their numbers are told once. */
export class TaskWarnings {
  readonly #byLabel = new Map<string, Map<string, Kind>>();
  readonly #withMore = new Set<string>();

  note(quantum: Quantum, { log = [] }: QuantumResult): void {
    const { label } = quantum.plan;
    for (const { message } of log.filter(({ level }) => level === "warn" || level === "error")) {
      const kinds = this.#byLabel.get(label) ?? new Map<string, Kind>();
      this.#byLabel.set(label, kinds);
      const pattern = message.replace(/-?\d[\d.]*/g, "0");
      const quanta = kinds.get(pattern)?.quanta ?? new Set();
      if (kinds.has(pattern) || kinds.size < MAX_KINDS_OF_A_TASK) {
        kinds.set(pattern, { quanta: quanta.add(quantum), latest: quantum, message });
      } else this.#withMore.add(label);
    }
  }

  lines(): string[] {
    return [...this.#byLabel].flatMap(([label, kinds]) => {
      const lines = [...kinds.values()].map(({ quanta, latest, message }) => {
        const others = quanta.size > 1 ? ` and ${quanta.size - 1} more` : "";
        return `${label} for ${formatDataId(latest.shortDataId)}${others}: ${message}`;
      });
      return this.#withMore.has(label) ? [...lines, `${label} has more warnings: skyloom logs shows them.`] : lines;
    });
  }
}
