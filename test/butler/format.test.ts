import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT, skyloom } from "#test/cli";
import { describeRepo } from "#test/describe-repo";
import { onBothRegistries } from "#test/postgres";
import { scratchFolder } from "#test/scratch";
import { assertSound, inRepo } from "./support.ts";

// This repo is never made again: every later release must open it as it is.
const FROZEN = join(ROOT, "test/butler/fixtures/format-1");

onBothRegistries(test)("a repo of format 1 opens whole, and can be added to", async (registry) => {
  const root = join(scratchFolder(), "repo");
  cpSync(join(FROZEN, "repo"), root, { recursive: true });
  if (registry) skyloom("move-registry", root, registry);
  await assertSound(root);
  await inRepo(root, async (butler) => {
    assert.equal(await describeRepo(butler), JSON.parse(readFileSync(join(FROZEN, "content.json"), "utf8")));
    assert.equal(await butler.get("c_dict", { band: "r" }), { value: 272 });
    assert.equal(await butler.queryDataIds(["tract"], { where: "visit = 1" }), [{ skymap: "map", tract: 0 }]);
    assert.is((await butler.get("gains", { detector: "S0", visit: 1 })).numRows, 2);
    assert.is(await butler.findDataset("a_dict", { detector: 16 }), undefined);
    await butler.put("c_dict", { visit: 1 }, "new", { run: "new" });
  });
  assert.match(skyloom("why", root, "c_dict", "visit=1"), "raw_dict");
});

test.run();
