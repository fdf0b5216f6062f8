import { canonicalText, matchName, Random, suggest } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";

test("canonical text ignores key order, and keeps what JSON would merge apart", () => {
  assert.is(canonicalText({ b: [1], a: { d: 1, c: 2 } }), canonicalText({ a: { c: 2, d: 1 }, b: [1] }));
  const values = [null, Number.NaN, Infinity, -Infinity, "NaN", 1, "1", [1], { 0: 1 }];
  assert.is(new Set(values.map(canonicalText)).size, values.length);
});

test("a seed fixes the sequence, whose moments are the distribution's", () => {
  assert.is(new Random("a").uniform(), new Random("a").uniform());
  assert.is.not(new Random("a").uniform(), new Random("b").uniform());
  const random = new Random(1);
  const draws = Array.from({ length: 100_000 }, () => random.normal());
  const moment = (power) => draws.reduce((sum, x) => sum + x ** power, 0) / draws.length;
  assert.ok(Math.abs(moment(1)) < 0.015 && Math.abs(moment(2) - 1) < 0.02 && Math.abs(moment(4) - 3) < 0.15);
  assert.equal(random.shuffled([1, 2, 3, 4, 5]).sort(), [1, 2, 3, 4, 5]);
});

test("names are suggested when near, listed when not, and matched in any case unless ambiguous", () => {
  assert.is(suggest("nSgima", ["nIter", "nSigma"]), 'Did you mean "nSigma"?');
  assert.is(suggest("elephant", ["nIter", "nSigma"]), "Choose from: nIter, nSigma.");
  assert.is(matchName("TASKS", ["tasks"]), "tasks");
  assert.is(matchName("Ha", ["HA", "ha"]), undefined);
});

test.run();
