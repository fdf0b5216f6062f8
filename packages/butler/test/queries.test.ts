import { Random, UserError } from "@skyloom/base";
import { idsToWhere, parseTime } from "@skyloom/butler";
import { ConvexPolygon, htmCover } from "@skyloom/sky";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { onBothRegistries } from "#test/postgres";
import { newButler, span, square, surveyButler } from "./support.ts";

const both = onBothRegistries(test);

const visitsOf = async (butler, where, more = {}) =>
  (await butler.queryDataIds(["visit"], { where, ...more })).map(({ visit }) => visit);

both("the forms of the language select the right visits", async (registry) => {
  const butler = await surveyButler(registry);
  const cases = {
    "visit == 2": [2],
    "visit <> 2 AND visit BETWEEN 1 AND 3": [1, 3],
    "visit NOT BETWEEN 2 AND 3": [1, 4],
    'band = "g"': [1, 3],
    "VISIT.Exposure_Time > 25 and Visit.id < 3.5": [3],
    "exposure_time = 20": [2],
    "visit IN (1.0, 2.5, 4)": [1, 4],
    "visit NOT IN (-3..3:2)": [2, 4],
    "visit % 2 = 0": [2, 4],
    "visit / 0 IS NULL AND visit % 0 IS NULL AND visit / 8 = 0.5": [4],
    "visit.target_name IS NOT NULL": [],
    "NULL != visit.region AND visit < 2": [1],
    "exposure.obs_id = 'C3'": [3],
    "filter = 'Cam-R' AND ccd = 1": [2, 4],
    "GLOB(physical_filter, 'C?m-G')": [1, 3],
    "GLOB(physical_filter, 'cam*') OR GLOB(physical_filter, 'Cam_%') OR GLOB(physical_filter, 'Cam-[GR]')": [],
    "visit.timespan OVERLAPS T'2024-01-02 00:00'": [2],
    "visit.timespan OVERLAPS T'2024-01-02 00:01'": [],
    "visit.timespan OVERLAPS T'2024-01-02 00:00:36/tai'": [],
    "T'2024-01-02T00:00:37/tai' IN visit.timespan": [2],
    "visit.timespan OVERLAPS (T'2024-01-03 00:01', NULL)": [4],
    "(NULL, T'2024-01-02') OVERLAPS visit.timespan": [1],
    "visit.timespan < T'2024-01-02 00:01'": [1, 2],
    "visit.timespan > T'2024-01-03'": [4],
    "visit.region OVERLAPS POINT(3.1, -0.1)": [3],
    "NOT visit.region OVERLAPS POINT(3.1, -0.1) OR visit = 9": [1, 2, 4],
    "visit.region OVERLAPS CIRCLE(2.5, 0, 0.31)": [2, 3],
    "visit.region OVERLAPS CIRCLE(2.5, 0, 0.29)": [],
    "visit.region OVERLAPS BOX(0, 0.5, 4, 0.7)": [1, 2],
    "visit.region OVERLAPS POLYGON(3.9, 0.1, 5, 0.1, 5, 1)": [4],
    "visit.region OVERLAPS REGION('CIRCLE 1 0 0.01')": [1],
    "visit.region OVERLAPS tract.region": [1, 2],
    "tract = 0 AND patch = '2,1'": [2],
    "patch != '2,1'": [1],
  };
  for (const [where, expected] of Object.entries(cases)) assert.equal(await visitsOf(butler, where), expected, where);
});

both("bind values may be lists, times and spans, and are never SQL", async (registry) => {
  const butler = await surveyButler(registry);
  const many = Array.from({ length: 100_000 }, (_, index) => 3 + index);
  const bind = { many, none: [], when: new Date("2024-01-02T00:00:30Z"), week: span("2024-01-04", null), v: 1n };
  assert.equal(await visitsOf(butler, "visit IN (:many, v)", { bind }), [1, 3, 4]);
  assert.equal(await visitsOf(butler, "visit IN :none", { bind }), []);
  assert.equal(
    await visitsOf(butler, "visit.timespan OVERLAPS :when OR visit.timespan OVERLAPS :week", { bind }),
    [2, 4],
  );
  const times = { bind: { from: "2024-01-02 00:00:30", to: "2024-01-03T00:00:38/tai" } };
  assert.equal(await visitsOf(butler, "visit.timespan OVERLAPS (:from, :to)", times), [2, 3]);
  assert.equal(await visitsOf(butler, "visit.timespan OVERLAPS :from OR :to < visit.timespan.begin", times), [2, 4]);
  const text = "x'); drop table dataset; -- \\ \" $1 ?";
  await butler.insertRecords({ visit: [{ instrument: "Cam", id: 2, target_name: text }] });
  assert.equal(await visitsOf(butler, "visit.target_name IN (:text)", { bind: { text } }), [2]);
  assert.equal(await visitsOf(butler, `visit.target_name = '${text.replaceAll("'", "''")}'`), [2]);
});

/** A random test, as text and as a function of a record that gives true, false or null. */
function randomTest(random: Random, depth: number) {
  const number = (level: number) => {
    const value = random.integer(9) - 4;
    const leaves = [
      { text: `${value}`, of: () => value },
      { text: "visit", of: (record) => record.id },
      { text: "visit.seq_num", of: (record) => record.seq_num },
    ];
    if (level === 0) return random.pick(leaves);
    const [a, b] = [number(level - 1), number(random.integer(level))];
    const [operator, apply] = random.pick(
      Object.entries({
        "+": (x, y) => x + y,
        "-": (x, y) => x - y,
        "*": (x, y) => x * y,
        "%": (x, y) => (y === 0 ? null : x % y),
      }),
    );
    return {
      text: `(${a.text} ${operator} ${b.text})`,
      of: (r) => (a.of(r) === null || b.of(r) === null ? null : apply(a.of(r), b.of(r))),
    };
  };
  if (depth > 0) {
    const [a, b] = [randomTest(random, depth - 1), randomTest(random, random.integer(depth))];
    const decide = (winner: boolean) => (r) =>
      [a.of(r), b.of(r)].includes(winner) ? winner : [a.of(r), b.of(r)].includes(null) ? null : !winner;
    return random.pick([
      { text: `(${a.text} OR ${b.text})`, of: decide(true) },
      { text: `${a.text} AND ${b.text}`, of: decide(false) },
      { text: `NOT (${a.text})`, of: (r) => (a.of(r) === null ? null : !a.of(r)) },
    ]);
  }
  const [a, b] = [number(random.integer(3)), number(0)];
  const [first, stride] = [random.integer(10) - 8, 1 + random.integer(3)];
  const known = (decide) => (r) => (a.of(r) === null ? null : decide(a.of(r), b.of(r)));
  return random.pick([
    { text: `${a.text} <= ${b.text}`, of: known((x, y) => (y === null ? null : x <= y)) },
    { text: `${a.text} / 2 != ${b.text}`, of: known((x, y) => (y === null ? null : x / 2 !== y)) },
    { text: `${a.text} = NULL`, of: (r) => a.of(r) === null },
    {
      text: `${a.text} IN (${first}..6:${stride}, 9)`,
      of: known((x) => x === 9 || (x >= first && x <= 6 && (x - first) % stride === 0)),
    },
  ]);
}

both("random expressions agree with three-valued logic worked by hand", async (registry) => {
  const random = new Random("logic");
  const butler = await newButler(registry);
  const visit = Array.from({ length: 20 }, (_, index) => ({
    instrument: "Cam",
    id: index - 6,
    seq_num: index % 4 ? random.integer(12) - 6 : null,
  }));
  await butler.insertRecords({ visit });
  for (let trial = 0; trial < 200; trial++) {
    const { text, of } = randomTest(random, random.integer(4));
    assert.equal(
      await visitsOf(butler, text),
      visit.filter(of).map(({ id }) => id),
      text,
    );
  }
});

both("mangled expressions give an answer or a clear error", async (registry) => {
  const random = new Random("mangle");
  const butler = await surveyButler(registry);
  const seeds = [
    "visit IN ( 1 .. 3 :2 , :v ) AND NOT band = 'g' OR visit.exposure_time / 2 >= 1e1",
    "visit.timespan OVERLAPS ( T'2024-01-01' , NULL ) AND exposure.has_simulated IS NOT NULL",
    "visit.region OVERLAPS POINT ( 1 , 0 ) AND GLOB ( band , '*' ) AND tract BETWEEN - 1 AND TRUE",
  ].map((text) => text.split(" "));
  for (let trial = 0; trial < 600; trial++) {
    const words = [...random.pick(seeds)];
    words.splice(random.integer(words.length), random.integer(2), ...(trial % 3 ? [random.pick(seeds.flat())] : []));
    await visitsOf(butler, words.join(" "), { bind: { v: [1] } }).catch((error) => {
      assert.ok(error instanceof UserError && error.message.includes("^"), `${words.join(" ")}: ${error.stack}`);
    });
  }
});

both("spatial joins on the index equal a test of every pair, across RA 0 and at the pole", async (registry) => {
  const random = new Random("sky");
  const butler = await newButler(registry);
  const triangle = (index: number) =>
    index % 2
      ? [0, 1, 2].map(() => [(360 + random.uniform(-1, 1) + (index % 5) - 2) % 360, random.uniform(-1, 1)])
      : [0, 1, 2].map(() => [random.uniform(0, 100) + 36 * (index % 10), random.uniform(88.5, 90)]);
  const visit = Array.from({ length: 30 }, (_, id) => ({ instrument: "Cam", id, region: triangle(id) }));
  const tract = Array.from({ length: 20 }, (_, id) => ({ skymap: "map", id, region: triangle(id) }));
  await butler.insertRecords({ visit: [...visit, { instrument: "Cam", id: 99 }], tract });
  const polygon = ({ region }) => ConvexPolygon.hull(region.map(([ra, dec]) => ({ ra, dec })));
  for (const paddingArcsec of [0, 900]) {
    const expected = visit.flatMap((a) =>
      tract.filter((b) => polygon(b).padded(paddingArcsec).overlaps(polygon(a))).map((b) => [a.id, b.id]),
    );
    const found = await butler.queryDataIds(["visit", "tract"], { paddingArcsec });
    assert.ok(expected.length > 30);
    assert.equal(
      found.map((dataId) => [dataId.visit, dataId.tract]),
      expected,
    );
  }
  const pixels = (await butler.queryDataIds(["htm9"], { where: "visit = 1" })).map(({ htm9 }) => htm9);
  assert.equal(pixels, htmCover(polygon(visit[1]), 9));
  const sharers = visit.filter((record) => htmCover(polygon(record), 9).includes(pixels[0])).map(({ id }) => id);
  assert.equal(await visitsOf(butler, `htm9 = ${pixels[0]}`), sharers);
  assert.not.ok((await visitsOf(butler, "NOT visit.region OVERLAPS POINT(180, 0)")).includes(99));
});

both("a changed region is found at its new place only", async (registry) => {
  const butler = await surveyButler(registry);
  assert.is(await butler.insertRecords({ visit: [{ instrument: "Cam", id: 1, region: square(50, 50, 1) }] }), 1);
  assert.equal(await visitsOf(butler, "tract = 0"), [2]);
  assert.equal(await visitsOf(butler, "visit.region OVERLAPS POINT(50, 50) AND band = 'g'"), [1]);
});

both("results are ordered by code point, with nulls last, and limited", async (registry) => {
  const butler = await surveyButler(registry);
  await butler.insertRecords({
    visit: [
      ["b", 1],
      ["B", 2],
      ["a", 4],
    ].map(([name, id]) => ({ instrument: "Cam", id, name })),
  });
  assert.equal(await visitsOf(butler, "", { orderBy: ["visit.name"] }), [2, 4, 1, 3]);
  assert.equal(await visitsOf(butler, "visit.name > 'Z'"), [1, 4]);
  assert.equal(
    await visitsOf(butler, "detector = 0", { orderBy: ["band", "-visit.timespan.begin"], limit: 3 }),
    [3, 1, 4],
  );
  const [longest] = await butler.queryRecords("visit", { orderBy: ["-exposure_time"], limit: 1, where: "tract = 0" });
  assert.equal(
    [longest.id, longest.timespan, longest.region],
    [2, span("2024-01-02", "2024-01-02 00:01"), square(2, 0, 0.2)],
  );
  await assertRefused(() => visitsOf(butler, "", { orderBy: ["detector"] }), "cannot be ordered by detector");
});

both("an empty result names the condition that emptied it", async (registry) => {
  const butler = await surveyButler(registry);
  const steps = (where: string) => butler.explainEmpty(["visit"], { where }).then((list) => list.map(Object.values));
  assert.equal(await steps("band = 'g' AND visit IN (2, 4) AND ccd = 0"), [
    ["all instrument, visit", 4],
    ["band = 'g'", 2],
    ["visit IN (2, 4)", 0],
  ]);
  assert.equal((await steps("visit = 4 AND tract = 0")).at(-1), ["tract = 0 (where visit overlaps tract)", 0]);
  assert.match((await steps("visit_system = 0")).at(-1)[0], "the repo has no visit_system records");
  const withDatasets = await butler.explainEmpty(["visit"], { datasets: ["stats"] });
  assert.equal(withDatasets.at(-1), { condition: "with a stats dataset", count: 0 });
});

both("the older --id form selects what --where would", async (registry) => {
  const butler = await surveyButler(registry);
  const select = async (...ids) =>
    (await butler.queryDataIds(["visit", "detector"], { where: idsToWhere(ids, butler.universe) })).map(
      ({ visit, detector }) => `${visit}/${detector}`,
    );
  assert.equal(await select(["visit=1..3:2^4", "ccd=1..8^10..103"]), ["1/1", "3/1", "4/1"]);
  assert.equal(await select(["filter=Cam-R^none ccd=S00"], ["visit=1", "detector=1"]), ["1/1", "2/0", "4/0"]);
  assert.equal(await select(["filter=g", "patch=1,1"]), ["1/0", "1/1"]);
  assert.equal(await select(["band=g' OR 1=1 OR band='"]).catch(() => []), []);
  await assertRefused(() => select(["tract=x"]), "tract must be a whole number");
  await assertRefused(() => select(["visit"]), "key=value");
});

both("a visit's number needs its instrument once there are two", async (registry) => {
  const butler = await surveyButler(registry);
  await butler.insertRecords({ visit: [{ instrument: "Other", id: 1 }] });
  await assertRefused(() => visitsOf(butler, "visit = 1"), "instrument = 'Cam' or instrument = 'Other'");
  assert.equal(await butler.queryDataIds(["visit"], { where: "visit = 1 AND instrument = 'Other'" }), [
    { instrument: "Other", visit: 1 },
  ]);
});

test("an error points at the place and suggests a name", async () => {
  const butler = await surveyButler();
  const refused = (where: string, ...patterns) => assertRefused(() => visitsOf(butler, where), ...patterns);
  await refused(
    "band = 'g' AND vist = 1",
    "column 16",
    "\n    band = 'g' AND vist = 1\n                   ^^^^\n",
    'Did you mean "visit"?',
  );
  await refused("visit.exposure_tme > 1", 'Did you mean "exposure_time"?');
  await refused("purpose = 'x'", '"detector.purpose"');
  await refused("band = g", "Text goes in quotes");
  await refused("band = ‘g’", "plain quotes");
  await refused("band = 'g", "never closed");
  await refused("visit = 1 && band = 'g'", "AND, OR and NOT");
  await refused("visit.timespan.begin > '2024-01-01'", "Write a time as T'");
  await refused("visit = 99999999999999999999", "too large");
  await refused(`${"(".repeat(5000)}visit = 1`, "100 levels");
  await refused(Array(5000).fill("visit = 1").join(" OR "), "4000 operations");
  assert.equal(
    await visitsOf(butler, Array.from({ length: 3000 }, (_, index) => `visit = ${index + 4}`).join(" OR ")),
    [4],
  );
});

test("time literals have astropy's formats and Rubin's default scales", () => {
  const seconds = (text: string) => Math.round((parseTime(text) - 58938) * 86_400e3) / 1000;
  for (const text of [
    "2020-03-30",
    "isot/2020-03-30T00:00",
    "fits/+02020-03-30T00:00:00",
    "2020:090:00:00",
    "unix/1585526400",
    "mjd/58938/utc",
  ]) {
    assert.is(seconds(text), 37, text);
  }
  for (const text of ["58938", "jd/2458938.5", "2020-03-30 00:00:32.184/tt", "cxcsec/701913632.184"])
    assert.is(seconds(text) + 0, 0, text);
});

test.run();
