import { UserError } from "@skyloom/base";
import { decodeRegion, isoToTaiNs, taiNsToMjd } from "@skyloom/sky";
import type { Tags } from "yaml";
import { type DimensionElement, recordFields } from "../dimensions/element.ts";
import { normalizeRecord } from "../dimensions/normalize-record.ts";
import type { DimensionRecord, SkyPolygon, Timespan } from "../dimensions/record.ts";
import type { Universe } from "../dimensions/universe.ts";
import { toCorners } from "../query/regions.ts";
import type { Part } from "./part.ts";

const TAI_MARK = "/tai";
const TIMESPAN_TAG = "!lsst.daf.butler.Timespan";
const REGION_TAGS = ["ConvexPolygon", "Circle", "Box", "Ellipse", "UnionRegion", "IntersectionRegion"];

/** The tags of Rubin's export files. Each gives plain data, which is checked where it is used. */
export function rubinTags(): Tags {
  const asMapping = (tag: string): Tags[number] => ({ tag, collection: "map", resolve: (map) => map });
  return [
    { tag: "!butler_time/tai/iso", resolve: (text: string) => text + TAI_MARK },
    { tag: "!uuid", resolve: (text: string) => text },
    { tag: "tag:yaml.org,2002:binary", resolve: (text: string) => Buffer.from(text, "base64").toString("hex") },
    { tag: TIMESPAN_TAG, resolve: (text: string) => text },
    asMapping(TIMESPAN_TAG),
    ...REGION_TAGS.map((name) => asMapping(`lsst.sphgeom.${name}`)),
  ];
}

/** Old exports hold plain YAML dates, which are UTC. */
function readTime(part: Part): number | null {
  if (part.isAbsent) return null;
  const text = part.text();
  const isTai = text.endsWith(TAI_MARK);
  return part.check(() => taiNsToMjd(isoToTaiNs(text.replace(TAI_MARK, ""), isTai ? "tai" : "utc")));
}

export function readTimespan(part: Part, beginKey = "begin", endKey = "end"): Timespan {
  return { beginMjdTai: readTime(part.get(beginKey)), endMjdTai: readTime(part.get(endKey)) };
}

function readRegion(part: Part): SkyPolygon {
  const encoded = part.get("encoded").text();
  return part.check(() => {
    const region = decodeRegion(encoded);
    if (region.kind === "polygon") return toCorners(region);
    throw new UserError("a record's region must be a convex polygon.");
  });
}

/** One record in skyloom's form. The names of fields that this repo lacks are added to `dropped`. */
export function readRecord(
  universe: Universe,
  element: DimensionElement,
  part: Part,
  dropped: Set<string>,
): DimensionRecord {
  const { datetime_begin, datetime_end, timespan, region, ...fields } = part.mapping();
  if (region != null) fields.region = readRegion(part.get("region"));
  if (timespan != null) fields.timespan = readTimespan(part.get("timespan"));
  else if ((datetime_begin ?? datetime_end) != null)
    fields.timespan = readTimespan(part, "datetime_begin", "datetime_end");
  // Before Rubin made `group` a dimension, an exposure had it as a field.
  if (fields.group_name != null && element.implies.includes("group")) fields.group ??= fields.group_name;
  const known = new Set(recordFields(element));
  const entries = Object.entries(fields).filter(([, value]) => value !== null);
  for (const [field] of entries) if (!known.has(field)) dropped.add(`${element.name}.${field}`);
  return part.check(() =>
    normalizeRecord(universe, element, Object.fromEntries(entries.filter(([field]) => known.has(field)))),
  );
}
