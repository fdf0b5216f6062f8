const MAX_LISTED = 12;

/** Edits that turn `a` into `b`; swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    older = previous;
    previous = row;
  }
  return previous[b.length];
}

/** The candidate that `name` is most likely a misspelling of. */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.slice(0, 200).toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(typed.length * 0.4)) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(typed, candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A hint for an unknown name: the nearest candidate, or else a list of them. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const names = [...candidates];
  const closest = closestName(name, names);
  if (closest !== undefined) return `Did you mean "${closest}"?`;
  if (names.length === 0) return "There are none to choose from.";
  const more = names.length > MAX_LISTED ? `, and ${names.length - MAX_LISTED} more` : "";
  return `Choose from: ${names.slice(0, MAX_LISTED).join(", ")}${more}.`;
}

/** The candidate that `name` spells, in any letter case. An exact match wins; an ambiguous name matches nothing. */
export function matchName<Name extends string>(name: string, candidates: readonly Name[]): Name | undefined {
  const matches = candidates.filter((candidate) => candidate.toLowerCase() === name.trim().toLowerCase());
  return matches.length === 1 ? matches[0] : matches.find((candidate) => candidate === name);
}
