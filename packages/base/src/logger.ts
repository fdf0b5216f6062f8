export type LogLevel = "debug" | "info" | "warn" | "error";

export type Logger = { readonly [Level in LogLevel]: (message: string) => void };

export function createLogger(write: (level: LogLevel, message: string) => void): Logger {
  return {
    debug: (message) => write("debug", message),
    info: (message) => write("info", message),
    warn: (message) => write("warn", message),
    error: (message) => write("error", message),
  };
}

export const silentLogger: Logger = createLogger(() => {});
