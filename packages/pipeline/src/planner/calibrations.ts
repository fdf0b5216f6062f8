import type { DataId, DimensionGroup, Timespan } from "@skyloom/butler";
import type { InputPort } from "../keys/portable-task.ts";
import { DataIdMap } from "./data-id-map.ts";
import type { Join } from "./join.ts";
import { leftStanding, type Producer } from "./products.ts";
import { isFuture, type Product } from "./quantum.ts";
import type { Scope } from "./scope.ts";
import { calibrationsOf } from "./search-path.ts";

const NIGHT = "day_obs";
const MJD_OF_1970 = 40587;
const MS_PER_DAY = 86_400_000;

export interface Certified<T> {
  readonly dataset: T;
  readonly validity: Timespan;
}

function middleOf(timespan: Timespan | null | undefined): number | undefined {
  const [begin, end] = [timespan?.beginMjdTai ?? timespan?.endMjdTai, timespan?.endMjdTai ?? timespan?.beginMjdTai];
  return typeof begin === "number" && typeof end === "number" ? (begin + end) / 2 : undefined;
}

/** A night with no time span is taken to run from noon to noon, UTC. */
function middleOfNight(dayObs: unknown): number | undefined {
  const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)$/.exec(String(dayObs))?.map(Number) ?? [];
  return year ? Date.UTC(year, month - 1, day + 1) / MS_PER_DAY + MJD_OF_1970 : undefined;
}

/** The middle of the finest time span that a data ID has, as an MJD. */
function timeOf(scope: Scope, group: DimensionGroup, dataId: DataId): number | undefined {
  for (const { name, hasTimespan } of group.elements.toReversed()) {
    const middle = hasTimespan ? middleOf(scope.records.find(name, dataId)?.timespan) : undefined;
    if (middle !== undefined) return middle;
  }
  return middleOfNight(dataId[NIGHT]);
}

/** Each night's is valid until halfway to the next, and the first and last have an open end. */
export function validityByNight<T extends { readonly dataId: DataId }>(
  scope: Scope,
  group: DimensionGroup,
  datasets: readonly T[],
): Certified<T>[] {
  const timed = datasets.map((dataset) => {
    const { dataId } = dataset;
    return { dataId, dataset, mjd: timeOf(scope, group, dataId) ?? Number(dataId[NIGHT] ?? 0) };
  });
  timed.sort((a, b) => a.mjd - b.mjd);
  const series = DataIdMap.grouping(
    group.required.filter((name) => name !== NIGHT),
    timed,
  );
  const certified: Certified<T>[] = [];
  for (const first of timed) {
    const nights = series.get(first.dataId) ?? [];
    if (nights[0] !== first) continue;
    const boundary = (i: number): number | null =>
      nights[i - 1] && nights[i] ? (nights[i - 1].mjd + nights[i].mjd) / 2 : null;
    for (const [i, { dataset }] of nights.entries()) {
      certified.push({ dataset, validity: { beginMjdTai: boundary(i), endMjdTai: boundary(i + 1) } });
    }
  }
  return certified;
}

/** What this run will certify, worked out before it has. A night that failed keeps its place, and blocks its users. */
async function plannedCertifications(scope: Scope, port: InputPort, producer: Producer): Promise<Certified<Product>[]> {
  const output = producer.output.name;
  const existing = await scope.datasets(port.datasetType, [...scope.path.ownRuns], undefined);
  const planned = producer.plan.quanta
    .filter((maker) => !maker.hasEnded || maker.hasFailed || maker.outputs.some((file) => file.output === output))
    .map((maker): Product => ({ dataId: maker.dataId, maker, output }));
  return validityByNight(scope, scope.group(port.dimensions), planned.concat(leftStanding(existing, producer)));
}

/** In the order of the search, so that the first that is valid answers. */
async function certificationsOf(
  scope: Scope,
  port: InputPort,
  producer: Producer | undefined,
): Promise<Certified<Product>[]> {
  const { butler, path, types } = scope;
  const isRedone = producer?.output.certify === true && producer.plan.quanta.length > 0;
  const collections = path.searched.filter((name) => !isRedone || name !== calibrationsOf(path.output));
  const canExist = types.has(port.datasetType) && collections.length > 0;
  const stored = canExist ? await butler.queryCertifications(port.datasetType, { collections }) : [];
  return [...(isRedone ? await plannedCertifications(scope, port, producer) : []), ...stored];
}

/**
 * Looks up a calibration by each quantum's time. `plain` finds those that were ingested and never certified.
 * Gives undefined for a dataset type that has nothing to do with validity ranges.
 */
export async function joinByTime(
  scope: Scope,
  task: DimensionGroup,
  port: InputPort,
  producer: Producer | undefined,
  plain: Join,
): Promise<Join | undefined> {
  if (!producer?.output.certify && !scope.types.get(port.datasetType)?.isCalibration) return undefined;
  await scope.records.load(scope.group(port.dimensions));
  const certified = await certificationsOf(scope, port, producer);
  const keyDimensions = port.dimensions.filter((name) => name !== NIGHT);
  const entries = certified.map(({ dataset, validity }) => ({ dataId: dataset.dataId, dataset, validity }));
  const candidates = DataIdMap.grouping(
    keyDimensions.filter((name) => task.has(name)),
    entries,
  );
  const wasIngested = (product: Product): boolean => !isFuture(product) && !Reflect.get(product, "quantumKey");
  return {
    productsOf(dataId) {
      const mjd = timeOf(scope, task, dataId);
      const answered = new DataIdMap<boolean>(keyDimensions);
      const found: Product[] = [];
      for (const { dataset, validity } of candidates.get(dataId) ?? []) {
        const isValid =
          (validity.beginMjdTai === null || (mjd !== undefined && validity.beginMjdTai <= mjd)) &&
          (validity.endMjdTai === null || (mjd !== undefined && mjd < validity.endMjdTai));
        if (!isValid || answered.has(dataset.dataId)) continue;
        answered.set(dataset.dataId, true);
        found.push(dataset);
      }
      return found.length > 0 ? found : plain.productsOf(dataId)?.filter(wasIngested);
    },
  };
}
