// Warps and stacks the same frames, with their variance planes, on to the same pixels, with skyloom and with SWarp.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { encodeFits, withFits } from "@skyloom/fits";
import { simulateField } from "@skyloom/simulate";
import { TangentPlane } from "@skyloom/sky";
import { measure, measureSkyloom, printTable, requireCommands } from "#test/bench";
import { scratchFolder } from "#test/scratch";
import { trueCalexp } from "#test/true-calexp";
import { addCalexps } from "../coadd/calexp-repo.ts";

const VISITS = 8;
const SIDE = 2048;
const center = { ra: 150, dec: 30 };

requireCommands("SWarp");
const folder = scratchFolder();
const repo = join(folder, "repo");
const butler = await Butler.create(repo);
const objects = simulateField({ seed: 1, center, sizeArcsec: 900, starCount: 1500 });

function writeImage(name: string, data: Float32Array, header: object) {
  const chunks = encodeFits([{ header, image: { width: SIDE, height: SIDE, data } }]);
  writeFileSync(join(folder, name), Buffer.concat([...chunks]));
}

function addVisit(visit: number) {
  const pointing = new TangentPlane(center).deproject(0.003 * Math.sin(visit), 0.003 * Math.cos(visit));
  const seeing = { fwhmPixels: 3 + (visit % 4) / 3 };
  const options = { seed: visit, objects, center: pointing, width: SIDE, height: SIDE, rotationDeg: visit % 3, seeing };
  const frame = trueCalexp(options);
  writeImage(`${visit}.fits`, frame.image, { ...frame.wcs.toHeader(), FLXSCALE: frame.photoCalib.calibrationMean });
  writeImage(`${visit}.weight.fits`, frame.variance, {});
  return addCalexps(butler, { [visit]: frame });
}

const coadd = (output: string, ...options: string[]) =>
  measureSkyloom(["run", repo, "coadd#coaddition", "-j", "1", "-o", output, ...options]);
const WITHOUT_REJECTION = ["-c", "assembleCoadd:doRejectArtefacts=false"];

const visits = Array.from({ length: VISITS }, (_, index) => index + 1);
for (const visit of visits) await addVisit(visit);
const clipped = coadd("clipped");
const plain = coadd("plain", ...WITHOUT_REJECTION, "--force", "makeSkyMap", "--force", "makeWarp");
const ours = await butler.get("deepCoadd", {}, { collections: ["plain"] });
const { geometry } = await butler.get("skyMap", {}, { collections: ["plain"] });

function swarp(combineType: string) {
  const settings = {
    CENTER_TYPE: "MANUAL",
    CENTER: `${geometry.center.ra},${geometry.center.dec}`,
    PIXELSCALE_TYPE: "MANUAL",
    PIXEL_SCALE: geometry.pixelScaleArcsec,
    IMAGE_SIZE: ours.width,
    WEIGHT_TYPE: "MAP_VARIANCE",
    RESCALE_WEIGHTS: "N",
    RESAMPLING_TYPE: "LANCZOS3",
    SUBTRACT_BACK: "N",
    COMBINE_TYPE: combineType,
    NTHREADS: 1,
    WRITE_XML: "N",
    VERBOSE_TYPE: "QUIET",
  };
  const options = Object.entries(settings).flatMap(([name, value]) => [`-${name}`, String(value)]);
  return measure("SWarp", [...visits.map((visit) => `${visit}.fits`), ...options], { cwd: folder });
}

const peerClipped = swarp("CLIPPED");
const peerPlain = swarp("WEIGHTED");
const theirs = withFits(join(folder, "coadd.fits"), (file) => file.hdu(0).readImage({ as: "float32" }).data);
const sumWhereBoth = (image) => image.reduce((sum, value, i) => sum + (theirs[i] && ours.image[i] ? value : 0), 0);

const row = (name, own, peer) => [name, own.cpuSeconds, peer.cpuSeconds, peer.cpuSeconds / own.cpuSeconds, own.peakMb];
printTable(
  `Warp and stack ${VISITS} frames of ${SIDE} x ${SIDE}, from files to a file, start-up included`,
  ["stack", "skyloom, CPU s", "SWarp, CPU s", "times faster", "skyloom's peak, MB"],
  [row("weighted mean", plain, peerPlain), row("with artefact rejection", clipped, peerClipped)],
);
console.log(
  `\nThe light in skyloom's stack over that in SWarp's: ${(sumWhereBoth(ours.image) / sumWhereBoth(theirs)).toFixed(5)}`,
);

for (let visit = VISITS + 1; visit <= 2 * VISITS; visit++) await addVisit(visit);
console.log(`With ${2 * VISITS} frames, skyloom's peak is ${coadd("clipped").peakMb.toFixed(0)} MB.`);
await butler.close();
