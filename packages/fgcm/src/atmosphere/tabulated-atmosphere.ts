import { findInterval } from "@skyloom/numeric";
import type { Absorber, Atmosphere } from "./atmosphere.ts";

/** The contents of one of fgcm's atmosphere tables. Transmissions are flat, with wavelength running fastest. */
interface AtmosphereTable extends Omit<Atmosphere, "water" | "ozone" | "air"> {
  readonly pwvNodesMm: readonly number[];
  readonly ozoneNodesDobson: readonly number[];
  readonly secZenithNodes: readonly number[];
  /** By water vapour, then zenith distance. */
  readonly waterTransmission: ArrayLike<number>;
  /** By ozone, then zenith distance. */
  readonly ozoneTransmission: ArrayLike<number>;
  readonly oxygenTransmission: ArrayLike<number>;
  readonly rayleighTransmission: ArrayLike<number>;
}

const MIN_TRANSMISSION = 1e-9;
const MIN_DEPTH = 1e-7;

/**
 * Optical depths are close to power laws in the amount and the path, so they are interpolated, and carried beyond
 * the table, in the logarithm of all three. Pressure scales the columns of oxygen and of scattering air.
 */
export function tabulatedAtmosphere(table: AtmosphereTable): Atmosphere {
  const oxygen = interpolatedAbsorber(table, table.oxygenTransmission, [1]);
  const rayleigh = interpolatedAbsorber(table, table.rayleighTransmission, [1]);
  return {
    ...table,
    water: interpolatedAbsorber(table, table.waterTransmission, table.pwvNodesMm),
    ozone: interpolatedAbsorber(table, table.ozoneTransmission, table.ozoneNodesDobson),
    air(pressureHpa, secZenith) {
      const columns = (secZenith * pressureHpa) / table.standardWeather.pressureHpa;
      const scattering = rayleigh(1, columns);
      return oxygen(1, columns).map((depth, i) => depth + scattering[i]);
    },
  };
}

function interpolatedAbsorber(
  table: AtmosphereTable,
  transmission: ArrayLike<number>,
  amountNodes: readonly number[],
): Absorber {
  const { length } = table.wavelengthsAngstrom;
  const lnDepths = new Float64Array(transmission).map((value) =>
    Math.log(Math.max(-Math.log(Math.max(value, MIN_TRANSMISSION)), MIN_DEPTH)),
  );
  return (amount, secZenith) => {
    const lnDepth = new Float64Array(length);
    for (const [amountNode, amountWeight] of neighbours(amountNodes, amount)) {
      for (const [pathNode, pathWeight] of neighbours(table.secZenithNodes, secZenith)) {
        const first = (amountNode * table.secZenithNodes.length + pathNode) * length;
        for (let i = 0; i < length; i++) lnDepth[i] += amountWeight * pathWeight * lnDepths[first + i];
      }
    }
    return lnDepth.map(Math.exp);
  };
}

/** The nodes on either side of a value, with their weights for an interpolation in its logarithm. */
function neighbours(nodes: readonly number[], value: number): [node: number, weight: number][] {
  if (nodes.length === 1) return [[0, 1]];
  const below = findInterval(nodes, value);
  const fraction = Math.log(value / nodes[below]) / Math.log(nodes[below + 1] / nodes[below]);
  return [
    [below, 1 - fraction],
    [below + 1, fraction],
  ];
}
