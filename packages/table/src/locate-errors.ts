import { UserError } from "@skyloom/base";

/** A user's error, with its place put in front. Any other error comes back unchanged. */
export function located(error: unknown, where: string): unknown {
  if (!(error instanceof UserError) || error.message.startsWith(where)) return error;
  return new UserError(error.message, { where, cause: error.cause });
}

/** Runs `action`, and says in any user's error which file it is about. */
export function locateErrors<T>(where: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw located(error, where);
  }
}
