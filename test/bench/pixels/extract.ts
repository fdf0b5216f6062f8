// Source Extractor's job, as a program of its own: background, detection, centroids and one aperture.
import { writeFileSync } from "node:fs";
import { withFits } from "@skyloom/fits";
import { MeasurementTask, SourceDeblendTask, SourceDetectionTask, SubtractBackgroundTask } from "@skyloom/measure";
import { Exposure, TabulatedPsf } from "@skyloom/survey";
import { formatCsv } from "@skyloom/table";

const [framePath, cataloguePath] = process.argv.slice(2);
const { width, height, data } = withFits(framePath, (file) => file.hdu(0).readImage({ as: "float32" }));
// With a gain of 1, a pixel's variance is its value.
const frame = new Exposure({ width, height, image: data, variance: data.slice() });

const exposure = new SubtractBackgroundTask().run(frame);
const { footprints, sigmaPx } = new SourceDetectionTask().run(exposure);
const scene = new SourceDeblendTask({ config: { passes: 0 } }).run(
  exposure.with({ psf: TabulatedPsf.gaussian(sigmaPx) }),
  footprints,
);
const config = {
  "plugins.names": ["base_SdssCentroid", "base_CircularApertureFlux"],
  "plugins.base_CircularApertureFlux.radii": [10],
};
const { sources } = new MeasurementTask({ config }).run(scene);
const columns = ["slot_Centroid_x", "slot_Centroid_y", "slot_CalibFlux_instFlux", "slot_CalibFlux_instFluxErr"];
writeFileSync(cataloguePath, formatCsv(sources.filter(sources.flags("detect_isPrimary")).select(columns)));
