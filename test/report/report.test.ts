import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Survey, simulateSurvey } from "@skyloom/simulate";
import { parseHTML } from "linkedom";
import { defineReportSection, writeReport } from "skyloom/report";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launchChromium } from "#test/browser";
import { BIN, ROOT, skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { hasCommand, hasPython, needing, PYTHON } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const PLUGIN = join(ROOT, "test/report/fixtures/plugin.ts");
const MARKUP = '<b id="injected">';

const folder = scratchFolder({ "own.yaml": `tasks:\n  grumble: ${PLUGIN}#Grumble\n  echo: ${PLUGIN}#Echo\n` });
const repo = join(folder, `my repo é ${MARKUP}`);
const page = join(folder, "my report.html");
let survey: Survey;
let document: Document;

const sectionOf = (title: string) =>
  [...document.querySelectorAll("section")].find((section) => section.querySelector("h2").textContent === title);
const plotsOf = (title: string) =>
  [...sectionOf(title).querySelectorAll("figure")].map((figure) => figure.dataset.name);
const rowsOf = (element) =>
  [...element.querySelector("tbody").children].map((row) => [...row.children].map((cell) => cell.textContent));

test.before(async () => {
  survey = await simulateSurvey(folder, {
    bands: ["g", "r"],
    nights: 2,
    visitsPerBandAndNight: 3,
    detectors: 1,
    detectorWidth: 256,
  });
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, survey.rawFolder);
  skyloom("ingest", "refcat", repo, survey.referenceFile);
  skyloom("run", repo, "survey", "-j", "1", "-c", "fitCycle:reserveFraction=0.4");
  assert.is(trySkyloom(["run", repo, join(folder, "own.yaml"), "-j", "1", "-c", `grumble:note=${MARKUP}`]).status, 1);
  assert.equal(skyloomJson("report", repo, "--to", page, "--frames", "3", "--plugin", PLUGIN), {
    path: page,
    problems: [],
  });
  document = parseHTML(readFileSync(page, "utf8")).document;
});

test("the verdict comes first, with the failures, their cause and the goals", () => {
  const verdict = document.querySelector("section").textContent;
  assert.match(verdict, /6 failed, 6 blocked/);
  assert.match(verdict, /grumble failed for .* and 5 others: .*in an error/);
  assert.match(verdict, /Repeatability with FGCM[\d.]+ mmag.*goal of 5 mmag/);
  assert.match(verdict, /Relative astrometry[\d.]+ mas.*goal of 10 mas/);
});

test("tasks have their status, failures their logs, and settings their origin", () => {
  const status = Object.fromEntries(rowsOf(sectionOf("Pipeline")).map(([label, , quanta]) => [label, quanta]));
  assert.equal([status.photoCal, status.grumble, status.echo], ["12 done", "6 done, 6 failed", "6 done, 6 blocked"]);
  assert.match(sectionOf("Problems").querySelector("pre").textContent, "in a log");
  const config = [...sectionOf("Config").querySelectorAll("details")].find((group) =>
    group.textContent.startsWith("grumble"),
  );
  assert.match(rowsOf(config)[0].join(" "), /^note .*injected.* command line/);
});

test("frames are listed worst first with their own zero points, and the worst are drawn", () => {
  const rows = rowsOf(sectionOf("Frames"));
  assert.is(rows.length, survey.frames.length);
  const [visit, , , zeroPoint] = rows[0];
  assert.is(zeroPoint, skyloomJson("get", repo, "calexp.photoCalib", `visit=${visit}`).zeroPoint.toFixed(4));
  const cloudiest = survey.frames.reduce((a, b) => (b.cloudMag > a.cloudMag ? b : a));
  assert.ok(rows.findIndex(([id]) => Number(id) === cloudiest.visit) < rows.length / 2);
  assert.is(plotsOf("Frames").filter((name) => /Stars for|residuals|PSF across/.test(name)).length, 3 * 4);
});

test("FGCM and the coadd have all their plots, and every axis a label", () => {
  const names = [...plotsOf("FGCM"), ...plotsOf("Coadd")].join("\n");
  for (const name of [
    "zero points",
    "reserved stars",
    "gray in r",
    "Aerosol",
    "Mirror",
    "Star flat",
    "Coverage",
    "Tract",
    "Colour-magnitude",
  ]) {
    assert.match(names, name);
  }
  for (const figure of ["Frames", "FGCM", "Coadd"].flatMap((title) => [
    ...sectionOf(title).querySelectorAll("figure"),
  ])) {
    assert.is(figure.querySelectorAll('[aria-label$="axis label"]').length, 2, figure.dataset.name);
    assert.ok(figure.querySelector("svg svg").innerHTML.match(/ d="M|<image/), `${figure.dataset.name} is empty`);
  }
});

needing(
  test,
  hasCommand("chromium"),
  "Chromium",
)("in Chromium it has no errors or requests, markup stays text, and plots save", async () => {
  const browser = await launchChromium();
  try {
    const tab = await browser.newPage();
    const events = [];
    tab.on("console", (message) => events.push(message.text()));
    tab.on("pageerror", (error) => events.push(error.message));
    tab.on("request", (request) => /^(data|blob):/.test(request.url()) || events.push(request.url()));
    await tab.goto(pathToFileURL(page).href);
    await tab.evaluate("document.querySelectorAll('details').forEach((group) => { group.open = true; })");

    assert.equal([await tab.locator("img, #injected").count(), await tab.locator("script").count()], [0, 1]);
    assert.match(await tab.title(), MARKUP);
    const text = await tab.locator("body").textContent();
    for (const place of ["a log", "an error", "a title", "a heading", "a cell", "a plot"])
      assert.match(text, `in ${place} </pre></svg><img`);
    assert.match(text, "12 calexps");

    const save = async (name: string, format: string) => {
      const button = tab.locator(`figure[data-name^="${name}"] [data-save=${format}]`).first();
      const [download] = await Promise.all([tab.waitForEvent("download"), button.click()]);
      assert.match(download.suggestedFilename(), new RegExp(`^[\\w-]+\\.${format}$`));
      return readFileSync(await download.path());
    };
    assert.match(
      String(await save("Colour-magnitude", "svg")),
      /^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg".*r \(mag\)/s,
    );
    for (const name of ["Stars for", "pipeline"]) {
      const png = await save(name, "png");
      assert.ok(png.toString("latin1", 1, 4) === "PNG" && png.length > 20_000, name);
    }
    assert.equal(events, [pathToFileURL(page).href]);
  } finally {
    await browser.close();
  }
});

needing(
  test,
  hasPython("astropy"),
  "astropy",
)("the Python page's examples read this repo", () => {
  const examples = [...readFileSync(join(ROOT, "docs/python.md"), "utf8").matchAll(/^```python\n(.*?)^```$/gms)].map(
    ([, code]) => code,
  );
  const runnable = examples.filter((code) =>
    ["pyarrow", "duckdb"].every((name) => !code.includes(name) || hasPython(name)),
  );
  const here = scratchFolder();
  symlinkSync(BIN, join(here, "skyloom"));
  symlinkSync(repo, join(here, "repo"));
  const env = { ...process.env, PATH: [here, dirname(process.execPath), process.env.PATH].join(delimiter) };
  const printed = execFileSync(PYTHON, ["-c", runnable.join("\n")], {
    cwd: here,
    env,
    encoding: "utf8",
    stdio: "pipe",
  });
  assert.match(printed, /\(512, 256\).*zero point 2\d\.\d.*unit deg/s);
});

test("the report page's examples run", () => {
  const here = scratchFolder();
  runDocExamples("docs/report.md", here);
  assert.match(readFileSync(join(here, "report.html"), "utf8"), /No pipeline has run.*dataset types\./s);
  assert.ok(existsSync(join(here, "stars.svg")));
});

test("bad arguments are refused, and nothing is written", () => {
  const to = join(folder, "refused.html");
  const cases = [
    [["--frames", "few"], /whole number/],
    [["--collections", "mian"], /Did you mean "main"/],
    [["--to", join(repo, "skyloom.yaml")], /\.html/],
  ];
  for (const [args, message] of cases) {
    const { status, stderr } = trySkyloom(["report", repo, "--to", to, ...args]);
    assert.is(status, 2, stderr);
    assert.match(stderr, message);
  }
  assert.not.ok(existsSync(to));
});

test("a lost file or a broken section costs only its own part, and is reported", async () => {
  const [lost, damaged] = skyloomJson("query", "datasets", repo, "photoCalMatches");
  for (const { path } of [lost, damaged]) rmSync(path);
  writeFileSync(damaged.path, "PAR1");
  const broken = defineReportSection({ title: "Broken", build: () => [{ kind: "pie" }] });
  const { problems } = await writeReport(repo, page, { frames: 0, sections: [broken] });
  assert.equal(
    problems.map((problem) => problem.split(":")[0]),
    ["Frames", "Frames", "Broken"],
  );
  document = parseHTML(readFileSync(page, "utf8")).document;
  assert.match(sectionOf("Verdict").textContent, "could not be made");
  assert.is(rowsOf(sectionOf("Frames")).length, survey.frames.length - 2);
});

test.run();
