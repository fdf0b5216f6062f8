import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const EXIT_BY_SIGNAL = 128;

/** Runs `work` with a signal that Ctrl-C aborts, so that it can stop in good order. A second Ctrl-C ends it at once. */
export async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const stop = (signal: NodeJS.Signals): void => {
    // Node undoes what nohup sets up, so a run that has left its terminal ignores a hang-up itself.
    if (signal === "SIGHUP" && !process.stderr.isTTY) return;
    process.exitCode = EXIT_BY_SIGNAL + constants.signals[signal];
    if (controller.signal.aborted) process.exit();
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, stop);
  }
}
