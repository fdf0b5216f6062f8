import { inflateSync } from "node:zlib";
import { Random } from "@skyloom/base";
import { plotSvg } from "@skyloom/report";
import { DOMParser } from "linkedom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";

const AXES = { x: { label: "g - r (mag)" }, y: { label: "r (mag)" } };
const draw = async (spec) => new DOMParser().parseFromString(await plotSvg({ ...AXES, ...spec }), "image/svg+xml");

/** Each place on the layers' paths, as fractions of the axes from the bottom left. */
function placesIn(document) {
  const area = document.querySelector("svg svg");
  const [left, top, width, height] = area.getAttribute("viewBox").split(" ").map(Number);
  const paths = [...area.querySelectorAll("path")].map((path) => path.getAttribute("d")).join("");
  return [...paths.matchAll(/[ML]([\d.-]+) ([\d.-]+)/g)].map(([, x, y]) => [
    (x - left) / width,
    1 - (y - top) / height,
  ]);
}

test("a point lies where its values say, on reversed and log axes, and NaN is left out", async () => {
  const places = placesIn(
    await draw({
      x: { label: "flux (nJy)", log: true, domain: [1, 10_000] },
      y: { label: "r (mag)", reverse: true, domain: [10, 20] },
      layers: [{ kind: "points", x: [10, 5, -1], y: [12, Number.NaN, 15] }],
    }),
  );
  assert.is(places.length, 1);
  assertNear(places[0][0], 0.25, 0.003);
  assertNear(places[0][1], 0.8, 0.003);
});

test("a histogram counts each value in its bin", async () => {
  const axes = { x: { label: "x", domain: [0, 40] }, y: { label: "count", domain: [0, 4] } };
  const places = placesIn(await draw({ ...axes, layers: [{ kind: "histogram", x: [2.1, 2.5, 2.9, 40, 41] }] }));
  const counts = places.filter((_, i) => i % 2 === 1).map(([, y]) => Math.round(4 * y));
  assert.is(counts.join(""), `003${"0".repeat(36)}10`);
});

test("a picture's first row is at the bottom", async () => {
  const picture = { width: 2, height: 2, channels: 1, pixels: Uint8Array.of(1, 2, 3, 4) };
  const document = await draw({ layers: [{ kind: "picture", picture, x: [0, 2], y: [0, 2] }] });
  const png = Buffer.from(document.querySelector("image").getAttribute("href").split(",")[1], "base64");
  assert.equal([...inflateSync(png.subarray(png.indexOf("IDAT") + 4))], [0, 3, 4, 0, 1, 2]);
});

test("markup in any label stays text", async () => {
  const text = '"><script>x</script>';
  const layers = [{ kind: "points", x: [0], y: [1], label: text, color: text }];
  const document = await draw({
    title: text,
    x: { label: text, names: [text] },
    y: { label: text },
    layers,
    colorScale: { label: text },
  });
  assert.is(document.querySelector("script"), null);
  assert.is([...document.querySelectorAll("text")].filter((node) => node.textContent === text).length, 6);
});

test("half a million points make a small file, and none make an empty frame", async () => {
  const random = new Random("points");
  const [x, y] = [0, 1].map(() => new Float64Array(500_000).map(() => random.normal()));
  assert.ok((await plotSvg({ ...AXES, layers: [{ kind: "points", x, y }] })).length < 500_000);
  assert.not.match(
    await plotSvg({ ...AXES, layers: [{ kind: "line", x: [], y: [] }], equalScales: true }),
    /NaN|Infinity/,
  );
});

test("a layer that cannot be drawn is refused", async () => {
  await assertRefused(() => plotSvg({ ...AXES, layers: [{ kind: "pie" }] }), "histogram");
  await assertRefused(() => plotSvg({ ...AXES, layers: [{ kind: "points", x: [1], y: [] }] }), "1 values of x");
});

test.run();
