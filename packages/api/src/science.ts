export {
  type Cut,
  ScienceSourceSelectorTask,
  type Selection,
  SourceSelectorTask,
  sourceSelectors,
} from "@skyloom/measure";
export {
  type AstrometryResult,
  AstrometryTask,
  BadAstrometryFit,
  type FitRequest,
  type MatchRequest,
  type PhotoCalResult,
  PhotoCalTask,
  type StarPair,
  type WcsFit,
} from "@skyloom/single-frame";
export { Circle, ConvexPolygon, matchCatalogs, type SkyPoint, separationArcsec, Wcs } from "@skyloom/sky";
