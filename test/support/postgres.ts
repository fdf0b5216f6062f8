import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { needing } from "./needs.ts";

const DEBIAN_FOLDER = "/usr/lib/postgresql";
const USER = "skyloom";
export const PASSWORD = "only-for-this-test";

const binFolder = (existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER) : [])
  .sort((a, b) => Number(b) - Number(a))
  .map((version) => join(DEBIAN_FOLDER, version, "bin"))
  .find((folder) => existsSync(join(folder, "initdb")));

export const needingPostgres = (test) => needing(test, binFolder !== undefined, "PostgreSQL");

/** PostgreSQL refuses to run as root. */
const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A server on loopback, in a private folder, that ends with this process. Its password is put in `PGPASSWORD`. */
async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "skyloom-postgres-"));
  if (UNPRIVILEGED.uid) chownSync(folder, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  const options = { ...UNPRIVILEGED, cwd: folder, env: { LC_ALL: "C" } };
  writeFileSync(join(folder, "password"), PASSWORD);
  // A linguistic collation, as real sites have, so that any reliance on the server's order of text shows.
  const locale = ["--encoding=UTF8", "--locale-provider=icu", "--icu-locale=en"];
  const access = [`--username=${USER}`, "--pwfile=password", "--auth=scram-sha-256"];
  execFileSync(join(binFolder, "initdb"), ["--pgdata=data", "--no-sync", ...locale, ...access], options);

  const port = await freePort();
  const settings = [`port=${port}`, "listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off"];
  let server: ReturnType<typeof spawn>;
  async function start() {
    const args = ["-D", "data", ...settings.flatMap((setting) => ["-c", setting])];
    server = spawn(join(binFolder, "postgres"), args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    let log = "";
    await new Promise((resolve, reject) => {
      server.on("exit", () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
      server.stderr.on("data", (text) => {
        log = (log + text).slice(-10_000);
        if (log.includes("ready to accept connections")) resolve(undefined);
      });
    });
    server.unref();
    server.stderr.unref();
  }
  /** SIGQUIT is PostgreSQL's immediate shutdown: it recovers at its next start, as after a crash. */
  async function crash() {
    server.ref();
    server.kill("SIGQUIT");
    await once(server, "exit");
  }
  process.on("exit", () => {
    server.kill("SIGQUIT");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
  await start();
  process.env.PGPASSWORD = PASSWORD;
  return { port, address: `postgres://${USER}@127.0.0.1:${port}/postgres`, start, crash };
}

let shared: ReturnType<typeof startPostgres> | undefined;

/** This process's server, which starts when it is first asked for. */
export function postgres() {
  shared ??= startPostgres();
  return shared;
}

/** Declares each test twice. Its body gets the `registry` to make a repo with: none for SQLite, or an address. */
export function onBothRegistries(test) {
  return (name: string, body: (registry: string | undefined) => unknown) => {
    test(`${name} (SQLite)`, () => body(undefined));
    needingPostgres(test)(`${name} (PostgreSQL)`, async () => body((await postgres()).address));
  };
}
