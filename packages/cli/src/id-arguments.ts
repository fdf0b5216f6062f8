const PAIR = /^\w[\w.]*=/;

/** Makes one argument of the `key=value` words after each `--id`, so that two `--id` options stay apart. */
export function joinIdWords(args: readonly string[]): string[] {
  const joined: string[] = [];
  for (const argument of args) {
    if (joined.at(-2) === "--id" && PAIR.test(argument)) joined[joined.length - 1] += ` ${argument}`;
    else joined.push(argument);
  }
  return joined;
}
