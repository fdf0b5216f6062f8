import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { measure, measureSkyloom, printTable, requireCommands } from "#test/bench";
import { ROOT, skyloom } from "#test/cli";
import { scratchFolder } from "#test/scratch";
import { writeFrame } from "./pixels/frame.ts";

requireCommands("source-extractor");

const CASES = [
  { starCount: 5000, repeats: 3 },
  { starCount: 50_000, repeats: 1 },
];

const tools = scratchFolder({
  "default.param": "XWIN_IMAGE\nYWIN_IMAGE\nFLUX_APER\nFLUXERR_APER\n",
  "default.conv": "CONV NORM\n1 2 1\n2 4 2\n1 2 1\n",
});
buildSync({
  entryPoints: [fileURLToPath(new URL("pixels/extract.ts", import.meta.url))],
  outfile: join(tools, "extract.mjs"),
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  tsconfig: join(ROOT, "tsconfig.json"),
  external: ["arquero", "esbuild", "hyparquet*", "pg", "@photostructure/sqlite"],
  logLevel: "error",
});

function processCcd(folder: string) {
  const repo = join(folder, "repo");
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, join(folder, "frame.fits"));
  skyloom("ingest", "refcat", repo, join(folder, "refcat.csv"));
  const usage = measureSkyloom(["run", repo, "process-ccd"]);
  rmSync(repo, { recursive: true });
  return usage;
}

const rows = CASES.flatMap(({ starCount, repeats }) => {
  const quickest = (run) => Array.from({ length: repeats }, run).sort((a, b) => a.cpuSeconds - b.cpuSeconds)[0];
  const folder = scratchFolder();
  writeFrame(folder, starCount);
  const [frame, catalogue] = [join(folder, "frame.fits"), join(folder, "catalogue.txt")];
  const countRows = () => String(readFileSync(catalogue, "utf8").match(/^ *-?\d/gm).length);
  const settings = ["-CATALOG_NAME", catalogue, "-PHOT_APERTURES", "20", "-GAIN", "1", "-VERBOSE_TYPE", "QUIET"];

  const peer = quickest(() => measure("source-extractor", [frame, ...settings], { cwd: tools }));
  const row = (name, { cpuSeconds, peakMb }, found) => [
    String(starCount),
    name,
    found,
    cpuSeconds,
    cpuSeconds / peer.cpuSeconds,
    peakMb,
  ];
  const peerRow = row("Source Extractor", peer, countRows());
  const ours = quickest(() => measure(process.execPath, [join(tools, "extract.mjs"), frame, catalogue]));
  return [
    peerRow,
    row("skyloom, the same steps", ours, countRows()),
    row(
      "skyloom run process-ccd",
      quickest(() => processCcd(folder)),
      "",
    ),
  ];
});

printTable(
  "A 4096 x 4096 frame: background, detection, centroids and one aperture. Whole processes; with 5,000 stars, the quickest of three.",
  ["stars", "program", "sources", "CPU s", "over Source Extractor", "peak MB"],
  rows,
);
