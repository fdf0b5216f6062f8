import { type ColumnInput, Table } from "@skyloom/table";
import { airmassOf } from "../atmosphere/atmosphere.ts";
import type { SurveyFit } from "../fit/survey-fit.ts";
import { FilterResponse } from "../lut/filter-response.ts";
import { VISIT_FIELDS } from "../stars/catalogs.ts";
import { WEATHER_FIELDS } from "./model-tables.ts";

/** Each visit's clear atmosphere. The wavelengths of `transmission` are in the table's meta. */
export function atmosphereTable({ layout, sky, choice }: SurveyFit): Table {
  const { wholeSpectrum, aerosolPivotAngstrom } = layout.lut;
  const response = new FilterResponse(wholeSpectrum, aerosolPivotAngstrom);
  const width = wholeSpectrum.binWavelengthsAngstrom.length;
  const transmission = new Float32Array(layout.visits.length * width);
  const rows = layout.visits.map((visit) => {
    const weather = sky.weatherOf(visit);
    transmission.set(response.setSky(weather, visit.secZenith).transmission, visit.index * width);
    return {
      visit: visit.row.visit,
      mjd: visit.row.mjd,
      fitted: choice.isNightFitted[visit.night.index],
      airmass: airmassOf(visit.secZenith),
      pressure: weather.pressureHpa,
      tau: weather.tau,
      alpha: weather.alpha,
      pwv: weather.pwvMm,
      ozone: weather.ozoneDobson,
    };
  });
  const fields = {
    visit: VISIT_FIELDS.visit,
    mjd: VISIT_FIELDS.mjd,
    fitted: { doc: "The night's atmosphere was fitted. If not, it is close to the standard one." },
    airmass: { doc: "The airmass of the pointing." },
    pressure: VISIT_FIELDS.pressure,
    ...WEATHER_FIELDS,
  };
  const doc = "The transmission without cloud, in bins whose wavelengths are the table's wavelengthsAngstrom.";
  return Table.fromRows(rows, fields).withColumns(
    { transmission: { data: transmission, width, doc } },
    { meta: { aerosolPivotAngstrom, wavelengthsAngstrom: wholeSpectrum.binWavelengthsAngstrom.map(Math.round) } },
  );
}

export function passbandTable({ layout }: SurveyFit): Table {
  const { lut, bands } = layout;
  const columns: Record<string, ColumnInput> = {
    wavelength: { data: lut.wavelengthsAngstrom, unit: "Angstrom", doc: "The wavelength." },
    atmosphere: { data: lut.standardTransmission, doc: "The transmission of the standard atmosphere." },
  };
  for (const { name, passband } of bands) {
    const doc = `The ${passband.source} curve of filter ${passband.filter}, with the standard atmosphere.`;
    columns[`throughput_${name}`] = { data: passband.throughput, doc };
  }
  return new Table(columns);
}
