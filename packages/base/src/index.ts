export { writeFileAtomic } from "./atomic-file.ts";
export { codeOf, explainFileError, messageOf, UserError, type UserErrorOptions } from "./errors.ts";
export { canonicalText, sha256 } from "./hash.ts";
export { createLogger, type Logger, type LogLevel, silentLogger } from "./logger.ts";
export { packagePath, skyloomVersion } from "./package-root.ts";
export { Random } from "./random.ts";
export { closestName, matchName, suggest } from "./suggest.ts";
export { decodeText, readTextFile } from "./text.ts";
export { isMapping, type KeyPath, parseYaml, readYamlFile, type YamlFile } from "./yaml-file.ts";
