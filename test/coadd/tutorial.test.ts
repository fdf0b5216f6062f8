import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { simulateField } from "@skyloom/simulate";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { scratchFolder } from "#test/scratch";
import { trueCalexp } from "#test/true-calexp";
import { addCalexps } from "./calexp-repo.ts";

const STAR_COUNT = 80;

test("the tutorial selects the stars, and none of the galaxies, and draws them", async () => {
  const folder = scratchFolder();
  const repo = join(folder, "demo", "repo");
  const center = { ra: 132.8, dec: -28.5 };
  const field = { seed: 1, center, sizeArcsec: 150, magRange: [15, 20] } as const;
  const objects = simulateField({ ...field, starCount: STAR_COUNT, galaxyCount: 20 });
  const frameIn = (band) => trueCalexp({ seed: band, center, objects, band, width: 400, height: 400 });
  const butler = await Butler.create(repo);
  await addCalexps(butler, { 1: frameIn("r"), 2: frameIn("i") });
  await butler.close();
  skyloom("run", repo, "coadd", "-j", "1");

  const printed = runDocExamples("docs/tutorial.md", folder);
  const stars = Number(/(\d+) stars/.exec(printed)[1]);
  assert.ok(stars > 0.85 * STAR_COUNT && stars <= STAR_COUNT, `${stars} stars`);
  assert.match(printed, /(\d+) rows in r, \1 in i/);
  assert.match(printed, "base_PsfFlux_instFluxErr: ");
  assert.match(printed, "unit of the PSF flux: count");
  assert.match(readFileSync(join(folder, "diagram.svg"), "utf8"), "r - i (mag)");
  assert.match(readFileSync(join(folder, "objects.csv"), "utf8"), /^objectId,.*,r_psfFlux,/);
});

test.run();
