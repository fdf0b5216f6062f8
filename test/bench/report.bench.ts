import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Random } from "@skyloom/base";
import { simulateSurvey } from "@skyloom/simulate";
import { Butler } from "skyloom";
import { measureSkyloom, printTable, requireCommands } from "#test/bench";
import { launchChromium } from "#test/browser";
import { skyloom } from "#test/cli";
import { scratchFolder } from "#test/scratch";

const [VISITS, DETECTORS] = [1000, 10];
const PRODUCTS = { calexp: "Exposure", photoCalMatches: "Table", astrometryMatches: "Table" };

requireCommands("chromium");
const folder = scratchFolder();
const [small, large, page] = ["small", "large", "report.html"].map((name) => join(folder, name));

const survey = await simulateSurvey(folder, { bands: ["r"], nights: 1, visitsPerBandAndNight: 4, detectors: 1 });
skyloom("init", small);
skyloom("ingest", "frames", small, survey.rawFolder);
skyloom("ingest", "refcat", small, survey.referenceFile);
for (const pipeline of ["calibs", "process-ccd"]) skyloom("run", small, pipeline);

// The large repo holds those few frames' products under many data IDs.
const [source, target] = [await Butler.open(small), await Butler.create(large)];
const instrument = "many";
const visits = Array.from({ length: VISITS }, (_, id) => ({ instrument, id, physical_filter: "r", day_obs: 20240101 }));
const detectors = Array.from({ length: DETECTORS }, (_, id) => ({ instrument, id }));
await target.insertRecords({
  physical_filter: [{ instrument, name: "r", band: "r" }],
  visit: visits,
  detector: detectors,
});
for (const [name, storageClass] of Object.entries(PRODUCTS)) {
  const originals = await source.queryDatasets(name);
  const random = new Random("the same choice for each product");
  const items = visits.flatMap((visit) =>
    detectors.map((detector) => ({
      dataId: { instrument, visit: visit.id, detector: detector.id },
      path: random.pick(originals).path,
    })),
  );
  await target.ingest({ datasetType: { name, storageClass, dimensions: ["instrument", "visit", "detector"] }, items });
}
await Promise.all([source.close(), target.close()]);

const { cpuSeconds, peakMb } = measureSkyloom(["report", large, "--to", page]);
const browser = await launchChromium();
const tab = await browser.newPage();
const session = await tab.context().newCDPSession(tab);
await session.send("Performance.enable", { timeDomain: "threadTicks" });
await tab.goto(pathToFileURL(page).href);
await tab.screenshot();
const { metrics } = await session.send("Performance.getMetrics");
await browser.close();

printTable(
  `The report of ${VISITS * DETECTORS} frames`,
  ["CPU s to write", "peak MB", "page MB", "CPU s of Chromium's main thread to open"],
  [[cpuSeconds, peakMb, statSync(page).size / 2 ** 20, metrics.find(({ name }) => name === "TaskDuration").value]],
);
