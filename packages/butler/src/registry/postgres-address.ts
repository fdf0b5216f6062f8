import { randomBytes } from "node:crypto";
import { UserError } from "@skyloom/base";

const SCHEMA_NAME = /^[a-z_][a-z0-9_]{0,62}$/;
const SECRET_PARAMETERS = ["password", "sslpassword"];
const EXAMPLE = "Write it as postgres://HOST:PORT/DATABASE, with the password in PGPASSWORD or ~/.pgpass.";

export interface PostgresAddress {
  /** The address with its schema. It may hold a password: never show it or store it. */
  readonly privateText: string;
  /** The address with its schema and with no password. */
  readonly publicText: string;
  /** Each repo has a schema of its own, so that many can share a database. */
  readonly schema: string;
  readonly hasPassword: boolean;
}

export const isPostgresAddress = (text: string): boolean => /^postgres(ql)?:\/\//i.test(text);

/** An address with no `schema` parameter is given a new schema. */
export function parsePostgresAddress(text: string): PostgresAddress {
  // The text is not quoted back, since it may hold a password.
  if (!isPostgresAddress(text) || !URL.canParse(text)) {
    throw new UserError("the registry's address is not a valid postgres:// address.", { hint: EXAMPLE });
  }
  const url = new URL(text);
  const schema = url.searchParams.get("schema") ?? `skyloom_${randomBytes(6).toString("hex")}`;
  if (!SCHEMA_NAME.test(schema)) {
    throw new UserError(`"${schema}" cannot be a schema.`, { hint: "Use lower-case letters, digits and underscores." });
  }
  url.searchParams.set("schema", schema);
  const privateText = url.href;
  const hasPassword = url.password !== "" || SECRET_PARAMETERS.some((name) => url.searchParams.has(name));
  url.password = "";
  for (const name of SECRET_PARAMETERS) url.searchParams.delete(name);
  return { privateText, publicText: url.href, schema, hasPassword };
}
