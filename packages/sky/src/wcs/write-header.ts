import type { SipTerm, WcsDefinition } from "./definition.ts";
import { sipOrder } from "./distortion.ts";

type Cards = Record<string, string | number>;

/** FK5 replaced FK4 from this equinox on. */
const FIRST_FK5_YEAR = 1984;

function sipCards(name: "A" | "B", terms: readonly SipTerm[], order: number): Cards {
  const cards: Cards = { [`${name}_ORDER`]: order };
  for (const [p, q, coefficient] of terms) cards[`${name}_${p}_${q}`] = coefficient;
  return cards;
}

function distortionCards({ sip, tpv, slant }: WcsDefinition): Cards {
  const cards: Cards = slant ? { PV2_1: slant[0], PV2_2: slant[1] } : {};
  if (sip) {
    // Readers ignore a SIP of order below 2.
    const order = Math.max(2, sipOrder(sip.a), sipOrder(sip.b));
    Object.assign(cards, sipCards("A", sip.a, order), sipCards("B", sip.b, order));
  }
  for (const [axis, terms] of (tpv ? [tpv.pv1, tpv.pv2] : []).entries()) {
    for (const [k, term] of terms.entries()) if (term !== 0 || k === 1) cards[`PV${axis + 1}_${k}`] = term;
  }
  return cards;
}

export function writeWcsHeader(definition: WcsDefinition): Cards {
  const { projection, crval, crpix, cd, lonpole = 180, sip, tpv, equinox } = definition;
  const code = tpv ? "TPV" : sip ? `${projection}-SIP` : projection;
  return {
    CTYPE1: `RA---${code}`,
    CTYPE2: `DEC--${code}`,
    CUNIT1: "deg",
    CUNIT2: "deg",
    CRVAL1: crval[0],
    CRVAL2: crval[1],
    CRPIX1: crpix[0] + 1,
    CRPIX2: crpix[1] + 1,
    CD1_1: cd[0],
    CD1_2: cd[1],
    CD2_1: cd[2],
    CD2_2: cd[3],
    LONPOLE: lonpole,
    ...(equinox === undefined
      ? { RADESYS: "ICRS" }
      : { RADESYS: equinox < FIRST_FK5_YEAR ? "FK4" : "FK5", EQUINOX: equinox }),
    ...distortionCards(definition),
  };
}
