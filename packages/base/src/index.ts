export { codeOf, explainFileError, messageOf, UserError, type UserErrorOptions } from "./errors.ts";
export { canonicalText, sha256 } from "./hash.ts";
export { createLogger, type Logger, type LogLevel, silentLogger } from "./logger.ts";
export { packagePath } from "./package-root.ts";
export { Random } from "./random.ts";
export { closestName, suggest } from "./suggest.ts";
