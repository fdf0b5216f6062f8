import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, parseYaml, readTextFile, writeFileAtomic } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { scratchFolder } from "#test/scratch";

const TEXT = "name: Pachón – été\nvalue: 3\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test("every saved form gives the same text", () => {
  const forms = [
    Buffer.from(TEXT),
    Buffer.from(`\ufeff${TEXT}`),
    Buffer.from(TEXT.replaceAll("\n", "\r\n")),
    Buffer.from(TEXT.replaceAll("\n", "\r")),
    Buffer.from(`${TEXT}\x1a`),
    utf16(TEXT),
    utf16(`\ufeff${TEXT}`),
    utf16(TEXT).swap16(),
    utf16(`\ufeff${TEXT}`).swap16(),
    Buffer.from(TEXT.replace("–", "\x96"), "latin1"),
  ];
  for (const bytes of forms) assert.is(decodeText(bytes, "file"), TEXT);
});

test("binary, missing and oversized files are refused by name", async () => {
  const folder = scratchFolder({ binary: Uint8Array.of(1, 2, 0, 0, 0, 0, 7, 8), long: "x".repeat(2 ** 20 + 1) });
  await assertRefused(() => readTextFile(join(folder, "binary")), /binary: this is a binary file/);
  await assertRefused(() => readTextFile(join(folder, "absent")), /absent: no such file/);
  await assertRefused(() => readTextFile(join(folder, "long"), 2 ** 20), /limit of 1 MiB/);
});

test("YAML knows the line of each entry", async () => {
  const yaml = await parseYaml("a:\n  b:\n    - 1\n    - c: 2\n", "f.yaml");
  assert.equal(yaml.value, { a: { b: [1, { c: 2 }] } });
  assert.is(yaml.where(["a", "b", 1, "c"]), "f.yaml:4");
  assert.is(yaml.where(["a", "b", 7]), "f.yaml:2");
});

test("YAML that is broken, too deep or explosive is refused", async () => {
  await assertRefused(() => parseYaml("a:\n\tb: 1\n", "f"), /f:2/, /tabs/);
  await assertRefused(() => parseYaml("a: 1\na: 2\n", "f"), /f:2/, /twice/);
  await assertRefused(() => parseYaml("[".repeat(100_000), "f"), /nested more than 64/);
  await assertRefused(() => parseYaml(`${"[".repeat(70)}${"]".repeat(70)}`, "f"), /nested more than 64/);
  await assertRefused(() => parseYaml("a: &a [*a]", "f"), /nested|expanded/);
  const levels = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &k${i + 1} [${Array(9).fill(`*k${i}`)}]`);
  await assertRefused(() => parseYaml(["k0: &k0 x", ...levels].join("\n"), "f"), /cannot be expanded/);
});

test("a write that fails half way leaves the old file, and nothing else", () => {
  const folder = scratchFolder({ out: "old" });
  function* broken() {
    yield "new";
    throw new Error("stop");
  }
  assert.throws(() => writeFileAtomic(join(folder, "out"), broken()), /stop/);
  assert.is(readFileSync(join(folder, "out"), "utf8"), "old");
  assert.equal(readdirSync(folder), ["out"]);
});

test.run();
