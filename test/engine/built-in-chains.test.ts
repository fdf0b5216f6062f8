import { cpSync } from "node:fs";
import { join } from "node:path";
import { Butler } from "skyloom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson } from "#test/cli";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { folderWithRawRepo } from "#test/small-repo";

async function productsOf(repo: string) {
  const butler = await Butler.open(repo);
  const products = [];
  for (const { name } of await butler.queryDatasetTypes()) {
    for (const { dataId, sha256, quantumKey } of await butler.queryDatasets(name)) {
      if (quantumKey) products.push(`${name} ${JSON.stringify(dataId)} ${sha256} ${quantumKey}`);
    }
  }
  await butler.close();
  return products.sort();
}

async function checkDeterminism(repo: string, pipeline: string) {
  const [twin, exported, copy] = ["twin", "export", "copy"].map((name) => join(scratchFolder(), name));
  cpSync(repo, twin, { recursive: true });
  const { executed } = skyloomJson("run", repo, pipeline, "-j", "1");
  assert.is(skyloomJson("run", twin, pipeline, "-j", "2").executed, executed);
  const products = await productsOf(repo);
  assert.ok(products.length >= executed && executed > 1);
  assert.equal(await productsOf(twin), products);

  skyloom("export", twin, exported, "--ancestors");
  skyloom("init", copy);
  skyloom("import", copy, exported);
  const { identical, changes } = skyloomJson("reproduce", copy, "-j", "1");
  assert.equal([identical, changes], [executed, []]);
}

test("process-ccd gives the same bytes with -j 1 and -j 2, and from the provenance of an exported copy", () =>
  checkDeterminism(folderWithRawRepo().repo, "process-ccd"));

needing(
  test,
  hasData("survey-small"),
  "survey-small",
)("so does fgcm", () => {
  const repo = join(scratchFolder(), "repo");
  skyloom("init", repo);
  skyloom("ingest", "fgcm", repo, dataPath("survey-small", "survey.yml"));
  return checkDeterminism(repo, "fgcm");
});

test.run();
