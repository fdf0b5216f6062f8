import { UserError } from "@skyloom/base";
import { type FitsFile, withFits } from "@skyloom/fits";
import { locateErrors, type Table } from "@skyloom/table";
import type { Atmosphere } from "./atmosphere.ts";
import { tabulatedAtmosphere } from "./tabulated-atmosphere.ts";

const IMAGES = ["PWVATM", "O3ATM", "O2ATM", "RAYATM"] as const;

/** Reads one of fgcm's atmosphere tables as a single row: the columns of PARS, and one more for each image. */
export function readAtmosphereFile(path: string): Table {
  const row = withFits(path, (file) => {
    const images = IMAGES.map((name) => {
      const { data } = findHdu(file, name, path).readImage({ as: "float32" });
      return [name, { data, width: data.length }];
    });
    return findHdu(file, "PARS", path).readTable().withColumns(Object.fromEntries(images));
  });
  locateErrors(path, () => atmosphereFromRow(row));
  return row;
}

function findHdu(file: FitsFile, name: string, path: string) {
  const hdu = file.find(name);
  if (hdu) return hdu;
  throw new UserError(`this is not one of fgcm's atmosphere tables: it has no HDU ${name}.`, {
    where: path,
    hint: "Name a file that fgcm's makeFgcmAtmosphereTable wrote, or name none to use the built-in atmosphere.",
  });
}

export function atmosphereFromRow(row: Table): Atmosphere {
  const scalar = (name: string): number => row.numbers(name)[0];
  // The images hold one node more than each axis lists.
  const axis = (name: string): number[] => {
    const nodes = [...row.numbers(name)];
    return [...nodes, nodes[nodes.length - 1] + scalar(`${name}DELTA`)];
  };
  const wavelengthsAngstrom = row.numbers("ATMLAMBDA");
  const [lnPwvNodes, ozoneNodesDobson, secZenithNodes] = [axis("LNPWV"), axis("O3"), axis("SECZENITH")];
  const image = (name: string, amounts: number): Float64Array => {
    const values = row.numbers(name);
    const expected = amounts * secZenithNodes.length * wavelengthsAngstrom.length;
    if (values.length === expected && values.every(Number.isFinite)) return values;
    throw new UserError(`the image ${name} must hold ${expected} finite values, to match the axes in PARS.`);
  };
  return tabulatedAtmosphere({
    name: "a table of fgcm's",
    wavelengthsAngstrom,
    aerosolPivotAngstrom: scalar("LAMBDANORM"),
    standardWeather: {
      pressureHpa: scalar("PMBSTD"),
      pwvMm: scalar("PWVSTD"),
      ozoneDobson: scalar("O3STD"),
      tau: scalar("TAUSTD"),
      alpha: scalar("ALPHASTD"),
    },
    standardSecZenith: scalar("AIRMASSSTD"),
    standardTransmission: row.numbers("ATMSTDTRANS"),
    pwvNodesMm: lnPwvNodes.map(Math.exp),
    ozoneNodesDobson,
    secZenithNodes,
    waterTransmission: image("PWVATM", lnPwvNodes.length),
    ozoneTransmission: image("O3ATM", ozoneNodesDobson.length),
    oxygenTransmission: image("O2ATM", 1),
    rayleighTransmission: image("RAYATM", 1),
  });
}
