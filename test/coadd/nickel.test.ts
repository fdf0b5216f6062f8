import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { median } from "@skyloom/numeric";
import { nanojanskyToMagnitude } from "@skyloom/survey";
import { readTextTable } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom } from "#test/cli";
import { assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { objectRows, rowsNear } from "./objects.ts";

const withData = needing(test, hasData("nickel-ngc6819"), "nickel-ngc6819");

withData("from raw frames of NGC 6819, the red clump is at V 13.14 and B - V 1.14", async () => {
  const repo = join(scratchFolder(), "repo");
  const folders = ["bias", "dark", "flat", "science"].map((folder) => dataPath("nickel-ngc6819", "raw", folder));
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, ...folders, "--instrument", "nickel");
  skyloom("ingest", "refcat", repo, dataPath("nickel-ngc6819", "refcat.csv"));
  skyloom("run", repo, "survey#bias..makeObjectTable", "-j", "2");

  const butler = await Butler.open(repo);
  const primary = (await objectRows(butler)).filter((row) => row.detect_isPrimary);
  await butler.close();
  const { ids } = JSON.parse(readFileSync(dataPath("nickel-ngc6819", "expected.json"), "utf8")).colourMagnitude
    .redClump;
  const references = (await readTextTable(dataPath("nickel-ngc6819", "refcat.csv"))).rows();
  const clump = references.filter(({ id }) => ids.includes(String(id))).flatMap((star) => rowsNear(primary, star, 1));
  assert.is(clump.length, ids.length);
  const magnitude = (row, band) => nanojanskyToMagnitude(row[`${band}_psfFlux`]);
  assertNear(median(clump.map((row) => magnitude(row, "V"))), 13.14, 0.07, "V:");
  assertNear(median(clump.map((row) => magnitude(row, "B") - magnitude(row, "V"))), 1.14, 0.1, "B - V:");
});

test.run();
