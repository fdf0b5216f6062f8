import { basename } from "node:path";
import { messageOf, UserError } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import { coaddBlocks } from "./coadd/coadd-section.ts";
import { readFgcmFits } from "./fgcm/fgcm-fit.ts";
import { fgcmBlocks } from "./fgcm/fgcm-section.ts";
import { surveyFrames } from "./frames/frame-quality.ts";
import { frameBlocks } from "./frames/frames-section.ts";
import type { Block } from "./page/blocks.ts";
import { renderBlocks } from "./page/render-blocks.ts";
import { type RenderedSection, renderPage } from "./page/render-page.ts";
import { configBlocks } from "./runs/config-section.ts";
import { failureBlocks } from "./runs/failures-section.ts";
import { readRunHistory } from "./runs/history.ts";
import { pipelineBlocks } from "./runs/pipeline-section.ts";
import type { ReportSection } from "./section.ts";
import { verdictBlocks } from "./verdict.ts";

const DEFAULT_FRAME_COUNT = 24;

interface ReportContent {
  /** Those that the Butler searches. */
  readonly collections: readonly string[];
  /** How many of the worst frames to show in detail. */
  readonly frames?: number;
  readonly sections: readonly ReportSection[];
}

interface Report {
  readonly html: string;
  /** Why parts of the page could not be made. The page says so too. */
  readonly problems: readonly string[];
}

type Part = readonly [title: string, build: () => readonly Block[] | Promise<readonly Block[]>];

/** A section that fails says why in its place, and the others are still made. */
async function renderSection([title, build]: Part, onFailure: (error: unknown) => void): Promise<RenderedSection[]> {
  try {
    const blocks = await build();
    if (!Array.isArray(blocks)) throw new UserError("build must give an array of blocks.");
    return blocks.length > 0 ? [{ title, content: await renderBlocks(blocks) }] : [];
  } catch (error) {
    onFailure(error);
    const text = `This section could not be made: ${messageOf(error)}`;
    return [{ title, content: await renderBlocks([{ kind: "text", text, tone: "bad" }]) }];
  }
}

/** One HTML page that needs nothing else. */
export async function renderReport(
  butler: Butler,
  { collections, frames = DEFAULT_FRAME_COUNT, sections }: ReportContent,
): Promise<Report> {
  if (!Number.isInteger(frames) || frames < 0)
    throw new UserError("the number of frames must be a whole number, 0 or more.");
  const problems: string[] = [];
  const noteIn =
    (title: string) =>
    (error: unknown): undefined =>
      void problems.push(`${title}: ${messageOf(error)}`);
  const history = await readRunHistory(butler, collections);
  const frameSurvey = await surveyFrames(butler, noteIn("Frames")).catch(noteIn("Frames"));
  const fits = (await readFgcmFits(butler).catch(noteIn("FGCM"))) ?? [];

  const parts: Part[] = [
    ["Pipeline", () => pipelineBlocks(history)],
    ["Problems", () => failureBlocks(history)],
    ["Frames", () => frameBlocks(butler, frameSurvey?.frames ?? [], frames)],
    ["FGCM", () => fits.flatMap(fgcmBlocks)],
    ["Coadd", () => coaddBlocks(butler)],
    ...sections.map((section): Part => [section.title, () => section.build({ butler })]),
    ["Config", () => configBlocks(history)],
  ];
  const rendered: RenderedSection[] = [];
  for (const part of parts) rendered.push(...(await renderSection(part, noteIn(part[0]))));
  const verdict = {
    title: "Verdict",
    content: await renderBlocks(verdictBlocks({ history, frameSurvey, fits }, problems)),
  };

  const lastRun = history.runs[0]?.startedAt.slice(0, 16).replace("T", " ");
  const subtitle = `Collections: ${collections.join(", ")}.${lastRun ? ` Last run: ${lastRun} UTC.` : ""}`;
  return { html: renderPage(`skyloom report: ${basename(butler.root)}`, subtitle, [verdict, ...rendered]), problems };
}
