import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Butler } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { needingPostgres, PASSWORD, postgres } from "#test/postgres";
import { scratchFolder } from "#test/scratch";
import { assertSums, ingestArgs, inRepo, makeRepo, PIPELINE, rawFiles, start } from "./support.ts";

const withServer = needingPostgres(test);

const withEnv = (args: string[], env = {}) =>
  trySkyloom(args, { env: { PATH: process.env.PATH, HOME: scratchFolder(), ...env } });

withServer("a password comes from the environment or a password file, and is never stored or shown", async () => {
  const { address, port } = await postgres();
  const root = join(scratchFolder(), "repo");
  const made = withEnv(["init", root, "--registry", address.replace("@", `:${PASSWORD}@`)]);
  assert.match(made.stderr, "not stored");
  skyloom(...ingestArgs(root, rawFiles(1)));
  const printed = made.stdout + made.stderr + skyloom("run", root, PIPELINE, "-j", "1");
  const exported = join(root, "export");
  skyloom("export", root, exported);
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  for (const text of [printed, ...files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "utf8"))]) {
    assert.not.match(text, PASSWORD);
  }

  const query = ["query", "types", root];
  const PGPASSFILE = join(scratchFolder(), "pgpass");
  writeFileSync(PGPASSFILE, `127.0.0.1:${port}:*:*:${PASSWORD}\n`, { mode: 0o600 });
  const fromFile = withEnv(query, { PGPASSFILE });
  assert.equal([fromFile.stderr, fromFile.stdout.includes("c_dict")], ["", true]);
  for (const env of [{}, { PGPASSWORD: "mistyped" }]) {
    const { status, stderr } = withEnv(query, env);
    assert.equal([status, stderr.includes("PGPASSWORD"), stderr.includes("mistyped")], [2, true, false], stderr);
  }
});

withServer("a run rides out restarts of the database", async () => {
  const server = await postgres();
  const root = await makeRepo({ registry: server.address, visits: 100 });
  let result: { status: number; stderr: string } | undefined;
  const running = start("run", root, PIPELINE, "-j", "1").then((finished) => (result = finished));
  await inRepo(root, async (butler) => {
    while (!(await butler.findDatasetType("a_dict"))) await sleep(5);
    await server.crash();
    await sleep(300);
    assert.is(result, undefined);
    await server.start();
    assert.is((await butler.queryDatasets("raw_dict")).length, 300);
  });
  await running;
  assert.is(result.status, 0, result.stderr);
  await assertSums(root, 100);
  assert.is((await inRepo(root, ({ provenance }) => provenance.queryQuanta())).length, 700);
});

withServer("a server that is down gives a clear error, and nothing half-made", async () => {
  const server = await postgres();
  const [root, unmade] = [await makeRepo({ registry: server.address }), join(scratchFolder(), "repo")];
  await server.crash();
  const results = await Promise.all([
    start("query", "types", root),
    start("init", unmade, "--registry", server.address),
  ]);
  await server.start();
  for (const { status, stderr } of results)
    assert.equal([status, stderr.includes("cannot be reached")], [2, true], stderr);
  assert.not.ok(existsSync(join(unmade, "skyloom.yaml")));
  skyloom("init", unmade, "--registry", server.address);
});

/** A relay to the test's server. Once armed, it cuts the connection at the next commit, before or after passing it on. */
async function startRelay(port: number) {
  const relay = { cut: undefined, port: 0 };
  const server = createServer((client) => {
    const upstream = connect(port, "127.0.0.1");
    for (const socket of [client, upstream]) socket.unref().on("error", () => {});
    upstream.pipe(client);
    client.on("close", () => upstream.end());
    client.on("data", (bytes) => {
      const cut = bytes.includes("commit\0") ? relay.cut : undefined;
      if (cut !== "before") upstream.write(bytes);
      if (!cut) return;
      relay.cut = undefined;
      client.destroy();
    });
  });
  await once(server.unref().listen(0, "127.0.0.1"), "listening");
  return Object.assign(relay, { port: server.address().port });
}

withServer("a commit whose answer is lost takes effect exactly once", async () => {
  const { address, port } = await postgres();
  const relay = await startRelay(port);
  const butler = await Butler.create(join(scratchFolder(), "repo"), {
    registry: address.replace(`:${port}`, `:${relay.port}`),
  });
  for (const run of ["before", "after"]) {
    relay.cut = run;
    await butler.commit({ run, quanta: [{ run, label: "a", dataId: {}, status: "failed", inputs: {}, details: {} }] });
    assert.is(relay.cut, undefined);
  }
  assert.equal(
    (await butler.provenance.queryQuanta()).map(({ run }) => run),
    ["before", "after"],
  );
  assert.ok(await butler.collections.find("after"));
  await butler.close();
});

withServer("a SQLite repo that is moved to PostgreSQL has nothing to redo", async () => {
  const root = await makeRepo({ visits: 2 });
  skyloom("run", root, PIPELINE, "-j", "1");
  assert.match(skyloom("move-registry", root, (await postgres()).address), "?schema=skyloom_");
  assert.is(skyloomJson("run", root, PIPELINE).executed, 0);
  await assertSums(root, 2);
});

test.run();
