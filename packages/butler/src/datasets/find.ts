import { UserError } from "@skyloom/base";
import { type CalibrationRequest, findCalibrations, lookupDimensions } from "../collections/calibrations.ts";
import { type DataId, type DimensionValue, formatDataId } from "../dimensions/data-id.ts";
import { type DimensionGroup, pickValues } from "../dimensions/group.ts";
import { toDimensionValue, toInteger } from "../dimensions/values.ts";
import { expandDataIds, planDataIds, selectDataIds } from "../query/data-ids.ts";
import { describeSteps } from "../query/describe-steps.ts";
import type { DataIdInput } from "../query/parse/data-id-text.ts";
import { formatTime, parseTime } from "../query/parse/time-literal.ts";
import type { TypeEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import type { DatasetRef } from "./dataset.ts";
import { explainSearch, lookUpDatasets, searchDatasets } from "./search.ts";

const MAX_LISTED = 5;

interface Lookup {
  readonly type: TypeEntry;
  readonly dataId: DataIdInput;
  readonly collections: readonly string[];
  readonly time?: string | number;
}

/** The data ID, if it plainly gives the group's required values and nothing from outside the group. */
async function plainDataId(
  { universe, records }: Session,
  group: DimensionGroup,
  given: DataIdInput,
): Promise<DataId | undefined> {
  const dataId: Record<string, DimensionValue> = {};
  for (const [key, value] of Object.entries(given)) {
    const dimension = universe.find(key);
    if (!dimension || !group.has(dimension.name) || dimension.name in dataId) return undefined;
    if (dimension.keyType === "integer" ? toInteger(value) === undefined : key !== dimension.name) return undefined;
    dataId[dimension.name] = toDimensionValue(dimension, value);
  }
  for (const name of group.required.filter((required) => !(required in dataId))) {
    const dimension = universe.element(name);
    const values = dimension.isGovernor ? await records.governorValues(dimension) : [];
    if (values.length !== 1) return undefined;
    dataId[name] = values[0];
  }
  return dataId;
}

const agree = (given: DataId, known: DataId): boolean =>
  Object.keys(given).every((name) => given[name] === known[name]);

const formatInput = (given: DataIdInput): string =>
  Object.keys(given).length > 0 ? formatDataId(given as DataId) : "an empty data ID";

/** The one data ID of a group that `given` names, with the group's required values. */
export async function completeDataId(session: Session, group: DimensionGroup, given: DataIdInput): Promise<DataId> {
  const plain = await plainDataId(session, group, given);
  if (plain && !group.implied.some((name) => name in plain)) return pickValues(group.required, plain);
  const matches = await selectDataIds(
    session,
    await planDataIds(session, group.required, { dataId: given, limit: 2 }, []),
  );
  if (matches.length === 1) return pickValues(group.required, matches[0]);
  const what = matches.length === 0 ? "matches no records of this repo" : "is not a whole data ID";
  throw new UserError(`${formatInput(given)} ${what}.`, {
    hint: `It needs one value each of ${group.required.join(", ")}.`,
  });
}

/** A calibration is asked for by a time, or by an exposure or visit that is no part of its own data ID. */
async function calibrationRequest(session: Session, lookup: Lookup): Promise<CalibrationRequest | undefined> {
  const { universe } = session;
  const { type, dataId: given, time } = lookup;
  if (time === undefined && !type.isCalibration) return undefined;
  const dimensions = lookupDimensions(session, type);
  if (time !== undefined) {
    const mjdTai = typeof time === "number" ? time : parseTime(time);
    const dataId = await completeDataId(session, universe.group(dimensions), given);
    return { dataId, timespan: { beginMjdTai: mjdTai, endMjdTai: mjdTai } };
  }
  const named = Object.keys(given).map((key) => universe.element(key.split(".")[0]));
  const clock = universe.elements.findLast(
    (element) => element.hasTimespan && named.includes(element) && !type.group.has(element.name),
  );
  if (!clock) return undefined;
  const group = universe.group([...dimensions, ...clock.keys]);
  const [{ dataId, records }] = await expandDataIds(
    session,
    [await completeDataId(session, group, given)],
    group.required,
  );
  const timespan = records[clock.name]?.timespan;
  if (timespan) return { dataId, timespan };
  throw new UserError(
    `the ${clock.name} of ${formatInput(given)} has no known time, so no ${type.name} can be chosen for it.`,
  );
}

export async function findDataset(session: Session, lookup: Lookup): Promise<DatasetRef | undefined> {
  const { type, dataId: given, collections } = lookup;
  const request = await calibrationRequest(session, lookup);
  if (request) return (await findCalibrations(session, type.name, [request], collections))[0];
  const plain = await plainDataId(session, type.group, given);
  const matches = plain
    ? (await lookUpDatasets(session, type, [type.group.key(plain)], collections)).filter(({ dataId }) =>
        agree(plain, dataId),
      )
    : await searchDatasets(session, type.name, { dataId: given, limit: MAX_LISTED + 1 }, collections);
  if (matches.length > 1) throw ambiguityError(lookup, matches);
  return matches[0];
}

function ambiguityError({ type, dataId }: Lookup, matches: readonly DatasetRef[]): UserError {
  const differing = type.dimensions.filter((name) =>
    matches.some((match) => match.dataId[name] !== matches[0].dataId[name]),
  );
  const lines = matches.slice(0, MAX_LISTED).map((match) => `  ${formatDataId(match.dataId)} in ${match.run}`);
  if (matches.length > MAX_LISTED) lines.push("  and more");
  const hint = `Add ${differing.length > 0 ? differing.join(" and ") : "an exposure or a time"} to choose one.`;
  return new UserError(`more than one ${type.name} matches ${formatInput(dataId)}:\n  ${lines.join("\n  ")}`, { hint });
}

export async function requireDataset(session: Session, lookup: Lookup): Promise<DatasetRef> {
  const dataset = await findDataset(session, lookup);
  if (dataset) return dataset;
  const { type, dataId, collections } = lookup;
  const what = `there is no ${type.name} for ${formatInput(dataId)} in ${collections.join(", ")}.`;
  const beginMjdTai = (await calibrationRequest(session, lookup))?.timespan.beginMjdTai;
  if (beginMjdTai != null) throw new UserError(what, { hint: `None is valid at ${formatTime(beginMjdTai)} UTC.` });
  throw new UserError(what, { hint: describeSteps(await explainSearch(session, type.name, { dataId }, collections)) });
}
