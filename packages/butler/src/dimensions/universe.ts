import { suggest, UserError } from "@skyloom/base";
import { type DimensionElement, isHtm } from "./element.ts";
import { DimensionGroup } from "./group.ts";

/** All the dimensions and relations of a repo. */
export class Universe {
  readonly #byName = new Map<string, DimensionElement>();
  readonly #groups = new Map<string, DimensionGroup>();

  /** Each element comes after those that it requires or implies. */
  constructor(readonly elements: readonly DimensionElement[]) {
    for (const element of elements) {
      for (const name of [element.name, ...element.aliases]) this.#byName.set(name.toLowerCase(), element);
    }
  }

  get dimensions(): DimensionElement[] {
    return this.elements.filter((element) => element.keyType);
  }

  /** An element by its name or an alias, in any letter case. */
  find(name: string): DimensionElement | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.toLowerCase());
  }

  element(name: string): DimensionElement {
    return this.find(name) ?? refuseName(name, this.elements);
  }

  /** Like `element`, but a relation is refused. */
  dimension(name: string): DimensionElement {
    const element = this.find(name);
    return element?.keyType ? element : refuseName(name, this.dimensions);
  }

  group(names: Iterable<string>): DimensionGroup {
    const given = [...names];
    const cacheKey = given.join();
    let group = this.#groups.get(cacheKey);
    if (!group) {
      const closure = new Set(given.map((name) => this.dimension(name).name));
      for (const name of closure) {
        const { keys, implies } = this.element(name);
        for (const other of [...keys, ...implies]) closure.add(other);
      }
      group = new DimensionGroup(this.elements.filter(({ keys }) => keys.every((key) => closure.has(key))));
      this.#groups.set(cacheKey, group);
    }
    return group;
  }
}

function refuseName(name: string, elements: readonly DimensionElement[]): never {
  const listed = elements.filter((element) => !isHtm(element) || name.startsWith("htm"));
  const names = listed.map((element) => element.name);
  throw new UserError(`there is no dimension "${name}".`, { hint: suggest(name, names) });
}
