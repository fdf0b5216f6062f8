import { createLogger } from "@skyloom/base";
import { julianYearToMjd, Wcs } from "@skyloom/sky";
import { nanojanskyToMagnitude, ReferenceLoader } from "@skyloom/survey";
import { parseTextTable } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { convertCatalog } from "../src/refcat/convert-catalog.ts";

async function convert(text: string, hints = {}) {
  const warnings = [];
  const log = createLogger((_, message) => warnings.push(message));
  const { stars, bands } = convertCatalog(await parseTextTable(text), { ...hints, log });
  const round = (value) => Math.round(value * 1e4) / 1e4;
  const mag = (band, row = 0) => round(nanojanskyToMagnitude(stars.numbers(`${band}_flux`)[row]));
  const magErr = (band) => round((1.0857362 * stars.numbers(`${band}_fluxErr`)[0]) / stars.numbers(`${band}_flux`)[0]);
  return { stars, bands, mag, magErr, warnings: warnings.join("\n") };
}

test("the usual downloads are understood", async () => {
  const downloads = [
    ["r", "objID,raMean,decMean,rMeanKronMag,rMeanPSFMag,rMeanPSFMagErr\n5,187.5,-0.5,14,15,0.02"],
    ["r", "objid,ra,dec,r,psfMag_r,psfMagErr_r,err_r\n5,187.5,-0.5,14,15,0.02,0.5"],
    ["r", "ID,RA,DEC,G,G_ERR,R,R_ERR\n5,187.5,-0.5,16,0.1,15,0.02"],
    ["r", "id;RAJ2000;DEJ2000;Rmag;e_Rmag;r'mag;e_r'mag\n5;12 30 00;-00 30 00;14,0;0,5;15,0;0,02"],
    ["r", "Id,Ra,Dec,G,R,R Err,Z\n5,187.5,-0.5,16,15,0.02,14"],
    ["G", "ID,RA,DEC,g,g-err,BP_RP,v\n5,187.5,-0.5,15,0.02,1,14"],
    ["V", "id,ra,dec,b,v,v_err\n5,12:30:00,-0:30:00,16,15,0.02"],
    ["i", "id,ra,dec,mag_i,magErr_i,nObs_i\n5,-172.5,-0.5,15,0.02,3"],
    ["Ha", "id,ra,dec,Ha_mag,Ha_magErr\n5,187.5,-0.5,15,0.02"],
    ["G", "Source,RA_ICRS,DE_ICRS,Gmag,e_Gmag,FG\n5,187.5,-0.5,15,0.02,18000"],
    [
      "G",
      "source_id,ra,dec,l,b,phot_g_mean_flux,phot_g_mean_flux_over_error,phot_g_mean_mag\n5,187.5,-0.5,290,61,18000,54.287,15",
    ],
    ["V", "id,radeg,decdeg,Johnson_V (V),Verr,Sloan_g (SG),gerr\n5,187.5,-0.5,15,0.02,16,0.1"],
    ["r", "id,ra,dec,gp,rp,rp_err,ip\n5,187.5,-0.5,16,15,0.02,14"],
    ["r", "ID,RA,DEC,MAG_AUTO_R,WAVG_MAG_PSF_G,WAVG_MAG_PSF_R,WAVG_MAGERR_PSF_R\n5,187.5,-0.5,14,16,15,0.02"],
    ["v", "id,raj2000,dej2000,v_psf,e_v_psf,g_psf,r_psf\n5,187.5,-0.5,15,0.02,14,13"],
    ["R", "id,ra,dec,r_sdss_mag,r_jkc_mag,r_jkc_mag_error,r_jkc_flux\n5,187.5,-0.5,16,15,0.02,3e-17"],
    ["G", "objid,RA,Dec,Gaia,dGaia,g,dg\n5,187.5,-0.5,15,0.02,16,0.1"],
    ["V", "id|RAJ2000|DEJ2000|Vmag|e_Vmag\n |deg|deg|mag|cmag\n--|-------|-------|----|------\n5|187.5|-0.5|15|2"],
    ["g", "id,ra,dec,g_flux (mJy),g_fluxErr (uJy)\n5,187.5,-0.5,3.630781,66.88"],
  ];
  for (const [band, text] of downloads) {
    const { stars, mag, magErr } = await convert(text);
    const { id, coord_ra, coord_dec } = stars.row(0);
    assert.equal([id, coord_ra, coord_dec, mag(band), magErr(band)], [5n, 187.5, -0.5, 15, 0.02], text);
  }
});

test("columns that only look like bands are left alone, and missing values are NaN", async () => {
  const { bands, mag } = await convert("ra,dec,x,y,z,r\n1,2,30,20,0.1,-999\n1,2,30,20,0.2,99.99\n1,2,30,20,0.2,17");
  assert.equal([bands, mag("r", 0), mag("r", 1), mag("r", 2)], [{ r: "r" }, Number.NaN, Number.NaN, 17]);
});

test("colour indices give the bands that a table of standards lacks", async () => {
  const { mag } = await convert("ra,dec,Vmag,B-V,U-B,V-R,R-I\n1,2,15,1,0.8,0.5,0.4\n1,2,15,9.999,0.8,0.5,0.4");
  assert.equal([mag("U"), mag("B"), mag("R"), mag("I"), mag("B", 1)], [16.8, 16, 14.5, 14.1, Number.NaN]);
});

test("a missing motion is none, and a mean epoch does not date positions at J2000", async () => {
  const { stars } = await convert("RAJ2000,DEJ2000,EpRA,pmRA,pmDE,V\n1,2,1991.3,-999.0,-999.0,15");
  assert.equal([stars.row(0).pm_ra, stars.row(0).epoch], [Number.NaN, julianYearToMjd(2000)]);
});

test("other columns can be mapped", async () => {
  const text = "alpha,delta,m_vis,s\n12.5,-0.5,15,0.02";
  await assertRefused(() => convert(text), /right ascension/, /--column ra=/);
  const hints = {
    columns: { ra: "alpha", dec: "delta", V_mag: "m_vis", V_magErr: "s" },
    units: { alpha: "hourangle" },
  };
  const { stars, mag, magErr } = await convert(text, hints);
  assert.equal([stars.row(0).coord_ra, mag("V"), magErr("V")], [187.5, 15, 0.02]);
  await assertRefused(() => convert(text, { columns: { ra: "alfa" } }), /no column "alfa"/);
});

test("units are never guessed", async () => {
  const text = "ra,dec,g_flux\n10,20,3630781";
  await assertRefused(() => convert(text), /"g_flux" has no unit/, /--flux-unit/);
  assert.is((await convert(text, { fluxUnit: "nJy" })).mag("g"), 15);
  await assertRefused(() => convert(text, { fluxUnit: "Jy" }), /median magnitude of -7.5/);
  await assertRefused(() => convert("coord_ra,coord_dec,r\n3.2,0.5,15"), /degrees or in radians/);
});

test("flags come from each survey's own columns", async () => {
  const flagsOf = async (columns, values) => {
    const { photometric, resolved, variable } = (
      await convert(`ra,dec,g,${columns}\n1,2,15,${values[0]}\n1,2,15,${values[1]}`)
    ).stars.row(0);
    return [photometric, resolved, variable];
  };
  assert.equal(await flagsOf("type,clean", ["3,0", "6,1"]), [false, true, false]);
  assert.equal(await flagsOf("type", ["REX", "PSF"]), [true, true, false]);
  assert.equal(await flagsOf("class_star", ["0.02", "0.98"]), [true, true, false]);
  assert.equal(await flagsOf("phot_variable_flag", ["VARIABLE", "NOT_AVAILABLE"]), [true, false, true]);
  assert.equal(await flagsOf("iMeanPSFMag,iMeanKronMag", ["15,14.5", "15,15.1"]), [true, true, false]);
});

test("Gaia's colours give the usual bands, within their range", async () => {
  const { mag, warnings } = await convert("ra,dec,phot_g_mean_mag,bp_rp\n1,2,15,1\n1,2,15,3");
  assert.equal([mag("V"), mag("B"), mag("r"), mag("V", 1)], [15.2141, 15.9722, 14.9692, Number.NaN]);
  assert.match(warnings, "estimated from Gaia");
});

// Barnard's star, from Gaia DR3, with SIMBAD's position at J2000.
const BARNARD =
  "ra,dec,pmra,pmdec,bp_rp,G,V\n269.44850252544,4.73942005111,-801.551,10362.394,2.8,8.19,9.5\n269.45,4.7,,,1,12,";

test("proper motions move stars to the exposure's epoch", async () => {
  const { stars, warnings } = await convert(BARNARD);
  assert.match(warnings, "taking 2016.0");
  const { refCat } = new ReferenceLoader([stars]).loadAll({ epochMjdTai: julianYearToMjd(2000) });
  assert.ok(Math.hypot(refCat.row(0).coord_ra - 269.452077, refCat.row(0).coord_dec - 4.693365) < 0.02 / 3600);
  assert.is(refCat.row(1).coord_ra, 269.45);
  const unmoved = await convert("ra,dec,pmra,pmdec,V\n1,2,3,4,15");
  assert.match(unmoved.warnings, "will not be applied");
  const strict = new ReferenceLoader([unmoved.stars], { requireProperMotion: true });
  await assertRefused(() => strict.loadAll({ epochMjdTai: 6e4 }), /no proper motions/);
});

test("the loader maps bands and picks by region", async () => {
  const { stars } = await convert(BARNARD);
  const loader = new ReferenceLoader([stars], { filterMap: { Green: "V" }, pixelMargin: 5 });
  assert.equal(
    [loader.fluxField("Green"), loader.fluxField(), loader.fluxField("Clear")],
    ["V_flux", "G_flux", "G_flux"],
  );
  await assertRefused(() => loader.fluxField("g"), /no band "g"; it has G, V/, /filterMap, such as \{ g: V \}/);
  assert.is(loader.loadSkyCircle({ ra: 269.45, dec: 4.7 }, 0.03).refCat.numRows, 1);
  const wcs = Wcs.fromPointing({ center: { ra: 269.45, dec: 4.7 }, pixel: { x: -4, y: 20 }, pixelScaleArcsec: 1 });
  const { refCat } = loader.loadPixelBox({ x0: 0, y0: 0, width: 50, height: 50 }, wcs);
  assert.equal([...refCat.numbers("centroid_x")].map(Math.round), [-4]);
  assert.is(new ReferenceLoader([(await convert("ra,dec,mag\n1,2,15")).stars]).fluxField("Ha"), "any_flux");
  await assertRefused(() => new ReferenceLoader([]), /no stars in this part of the sky/);
});

test.run();
