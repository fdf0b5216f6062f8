interface UserErrorOptions {
  /** Where the fault is, such as `night.yaml:12` or a file's path. */
  readonly where?: string;
  /** What to do about it. */
  readonly hint?: string;
  readonly cause?: unknown;
}

/** A fault in what the user gave. It is shown with no stack trace, so its message must stand alone. */
export class UserError extends Error {
  override name = "UserError";

  constructor(what: string, { where, hint, cause }: UserErrorOptions = {}) {
    super(`${where ? `${where}: ` : ""}${what}${hint ? `\n  ${hint}` : ""}`, cause === undefined ? {} : { cause });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

const FILE_FAULTS: Readonly<Record<string, readonly [what: string, hint: string]>> = {
  ENOENT: ["no such file or folder.", "Check the path."],
  ENOTDIR: ["part of the path is a file, not a folder.", "Check the path."],
  EISDIR: ["this is a folder, not a file.", "Name a file."],
  EEXIST: ["something of that name is already there.", "Choose another name."],
  ENAMETOOLONG: ["the name is too long for the file system.", "Use a shorter one."],
  EACCES: ["permission denied.", "Check who owns it."],
  EPERM: ["permission denied.", "Check who owns it."],
  EROFS: ["the file system is read-only.", "Work on a copy that can be written."],
  ENOSPC: ["the disk is full.", "Free some space, then run the same command again."],
  EDQUOT: ["the disk quota is used up.", "Free some space, then run the same command again."],
};

/** Turns an everyday file-system failure into a `UserError`. Any other error comes back unchanged. */
export function explainFileError(error: unknown, path?: string): unknown {
  const fault = FILE_FAULTS[codeOf(error) ?? ""];
  if (!fault) return error;
  return new UserError(fault[0], { where: path ?? (error as { path?: string }).path, hint: fault[1], cause: error });
}
