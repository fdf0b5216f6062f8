import { groupBy, UserError } from "@skyloom/base";
import type { Certification } from "../datasets/dataset.ts";
import { registerDatasetType } from "../datasets/types.ts";
import { formatDataId } from "../dimensions/data-id.ts";
import { keyOf, pickValues } from "../dimensions/group.ts";
import { toTimespan } from "../dimensions/normalize-record.ts";
import type { Timespan } from "../dimensions/record.ts";
import { type Bounds, boundsOf, boundsOverlap, timespanOf } from "../dimensions/timespan.ts";
import { formatTimespan } from "../query/parse/time-literal.ts";
import type { Query } from "../query/query.ts";
import type { Session } from "../registry/session.ts";
import { lookupDimensions, queryCertifications } from "./calibrations.ts";
import { registerCollection, requireKind } from "./chains.ts";
import { loadMembers, type Member, requireRegistered, saveMembers, slotOf } from "./members.ts";

export type NewCertification = Omit<Certification, "collection">;

function checkedBounds(validity: Timespan): Bounds {
  const bounds = boundsOf(toTimespan("the validity range", validity));
  if (bounds[0] < bounds[1]) return bounds;
  throw new UserError("the validity range is empty.", { hint: "A range holds its beginning but not its end." });
}

/** Adds certifications. With `replacedType`, those that the collection has of that type go first. */
export async function certify(
  session: Session,
  name: string,
  entries: readonly NewCertification[],
  replacedType?: string,
): Promise<void> {
  const collection = await registerCollection(session, name, "calibration");
  await requireRegistered(
    session,
    entries.map(({ dataset }) => dataset),
  );
  const before = await loadMembers(session, collection);
  const replacedId = replacedType === undefined ? undefined : session.catalog.type(replacedType).id;
  const slots = groupBy(
    before.filter(({ typeId }) => typeId !== replacedId),
    slotOf,
  );

  for (const { dataset, validity } of entries) {
    const type = await registerDatasetType(session, {
      ...session.catalog.type(dataset.datasetType),
      isCalibration: true,
    });
    const dimensions = lookupDimensions(session, type);
    const member = {
      typeId: type.id,
      lookupKey: keyOf(dimensions, dataset.dataId),
      validity: checkedBounds(validity),
      datasetId: dataset.id,
    };
    const others = slots.get(slotOf(member)) ?? [];
    const clash = others.find((other) => boundsOverlap(other.validity, member.validity));
    if (!clash) slots.set(slotOf(member), [...others, member]);
    else if (clash.datasetId !== dataset.id || String(clash.validity) !== String(member.validity)) {
      const slot = `${type.name} for ${formatDataId(pickValues(dimensions, dataset.dataId))}`;
      const ranges = `${formatTimespan(validity)} overlaps ${formatTimespan(timespanOf(clash.validity))}`;
      throw new UserError(`"${name}" would have two of ${slot} at once: ${ranges}.`, {
        hint: "Choose one dataset for each range, or decertify the overlap first.",
      });
    }
  }
  await saveMembers(session, collection, before, [...slots.values()].flat());
}

/** Takes a range out of the validity of the datasets that `query` selects. Counts the ranges that it cut. */
export async function decertify(
  session: Session,
  name: string,
  typeName: string,
  range: Timespan,
  query: Query,
): Promise<number> {
  const collection = requireKind(session.catalog.collection(name), "calibration");
  const cut = checkedBounds(range);
  const selected = new Set(
    (await queryCertifications(session, typeName, query, [name])).map(({ dataset }) => dataset.id),
  );
  const isCut = (member: Member): boolean => selected.has(member.datasetId) && boundsOverlap(member.validity, cut);
  const before = await loadMembers(session, collection);
  const after = before.flatMap((member) => {
    if (!isCut(member)) return [member];
    const remainders: Bounds[] = [
      [member.validity[0], cut[0]],
      [cut[1], member.validity[1]],
    ];
    return remainders.filter(([begin, end]) => begin < end).map((validity) => ({ ...member, validity }));
  });
  await saveMembers(session, collection, before, after);
  return before.filter(isCut).length;
}
