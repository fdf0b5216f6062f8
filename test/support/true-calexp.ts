import { drawStar, type FrameOptions, simulateFrame, simulateScene } from "@skyloom/simulate";
import { oversamplingFor, TabulatedPsf } from "@skyloom/survey";

/** The simulator's own PSF, as the model that a perfect fit would give. */
function truePsf({ psfAt, width, height }) {
  const { fwhmPixels } = psfAt(width / 2, height / 2);
  const [radius, oversampling] = [Math.ceil(6 * fwhmPixels), oversamplingFor(fwhmPixels)];
  const side = 2 * radius + 1;
  const profileAt = (x, y) => {
    const stamps = Array.from({ length: oversampling ** 2 }, (_, phase) => {
      const stamp = { width: side, height: side, image: new Float32Array(side * side) };
      const [dx, dy] = [(phase % oversampling) / oversampling, Math.floor(phase / oversampling) / oversampling];
      drawStar(stamp, psfAt(x, y), radius - dx, radius - dy, 1e6);
      return stamp.image;
    });
    return (dx, dy) => {
      const [u, v] = [dx, dy].map((offset) => Math.round((offset + radius) * oversampling));
      const stamp = stamps[(v % oversampling) * oversampling + (u % oversampling)];
      return stamp[Math.floor(v / oversampling) * side + Math.floor(u / oversampling)];
    };
  };
  return TabulatedPsf.fromProfiles(profileAt, {
    radius,
    oversampling,
    order: 2,
    bounds: { x0: 0, y0: 0, width, height },
  });
}

/** A simulated frame as a perfect calibration would leave it: no sky, and the true WCS, PSF and zero point. */
export function trueCalexp(options: FrameOptions) {
  const frame = simulateFrame(options);
  const image = frame.exposure.image.map((counts) => counts - frame.skyCounts);
  return frame.exposure.with({ image, psf: truePsf(frame) });
}

/** The same with no noise in its pixels. */
export function noiselessCalexp(options: FrameOptions) {
  return trueCalexp(options).with({ image: simulateScene({ ...options, skyCounts: 0 }).image });
}
