import type { Butler } from "@skyloom/api";
import type { Exposure } from "@skyloom/survey";

/** Adds frames to a repo as the `calexp`s of their visits. */
export async function addCalexps(butler: Butler, framesByVisit: Record<number, Exposure>) {
  const instrument = "SimCam";
  const frames = Object.entries(framesByVisit).map(([visit, frame]) => ({ visit: Number(visit), frame }));
  const regionOf = (frame) => frame.wcs.footprint(frame).corners.map(({ ra, dec }) => [ra, dec]);
  await butler.ingest({
    datasetType: { name: "calexp", dimensions: ["instrument", "visit", "detector"], storageClass: "Exposure" },
    items: frames.map(({ visit, frame }) => ({
      dataId: { instrument, visit, detector: 0 },
      value: frame.with({ visitInfo: { mjdTai: 60_000 + visit } }),
    })),
    records: {
      instrument: [{ name: instrument }],
      detector: [{ instrument, id: 0 }],
      physical_filter: frames.map(({ frame }) => ({ instrument, name: frame.band, band: frame.band })),
      visit: frames.map(({ visit, frame }) => ({
        instrument,
        id: visit,
        day_obs: 20230225,
        physical_filter: frame.band,
        region: regionOf(frame),
      })),
      visit_detector_region: frames.map(({ visit, frame }) => ({
        instrument,
        visit,
        detector: 0,
        region: regionOf(frame),
      })),
    },
  });
}
