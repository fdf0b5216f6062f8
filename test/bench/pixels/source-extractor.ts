import { join } from "node:path";
import { BASELINE_SOURCE_EXTRACTOR_SECONDS, measure, requireCommands } from "#test/bench";
import { scratchFolder } from "#test/scratch";
import { writeFrame } from "./frame.ts";

const REPEATS = 3;
const STANDARD_STAR_COUNT = 5000;

/** The quickest of a few runs of Source Extractor: background, detection, centroids and one aperture. */
function measureSourceExtractor(frame: string, catalogue: string) {
  requireCommands("source-extractor");
  const cwd = scratchFolder({
    "default.param": "XWIN_IMAGE\nYWIN_IMAGE\nFLUX_APER\nFLUXERR_APER\n",
    "default.conv": "CONV NORM\n1 2 1\n2 4 2\n1 2 1\n",
  });
  const settings = ["-CATALOG_NAME", catalogue, "-PHOT_APERTURES", "20", "-GAIN", "1", "-VERBOSE_TYPE", "QUIET"];
  const runs = Array.from({ length: REPEATS }, () => measure("source-extractor", [frame, ...settings], { cwd }));
  return runs.sort((a, b) => a.cpuSeconds - b.cpuSeconds)[0];
}

/** What to multiply a stated baseline by, for this machine as it is now. */
export function baselineScale() {
  const folder = scratchFolder();
  writeFrame(folder, STANDARD_STAR_COUNT);
  const { cpuSeconds } = measureSourceExtractor(join(folder, "frame.fits"), join(folder, "catalogue.txt"));
  return cpuSeconds / BASELINE_SOURCE_EXTRACTOR_SECONDS;
}
