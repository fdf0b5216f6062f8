import { test } from "uvu";
import * as assert from "uvu/assert";
import { runDocExamples } from "#test/doc-examples";

test("the astrometry page's example recovers the pointing", () => {
  assert.match(runDocExamples("docs/astrometry.md"), "50 stars; RA 150.000000");
});

test("the photometric calibration page's examples run", () => {
  assert.match(runDocExamples("docs/photometric-calibration.md"), "zero point 25.00 from 5 stars");
});

test.run();
