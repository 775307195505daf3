import { expect, test } from "vitest";
import { visibleValue } from "../../lib/reports/wording.ts";

test("values that differ only in how an accent is stored are told apart", () => {
  const [composed, apart] = ["S\u00e8te", "Se\u0300te"];
  expect([visibleValue(composed, apart), visibleValue(apart, composed)]).toEqual(['"S\\u{e8}te"', '"Se\\u{300}te"']);
  expect([visibleValue(composed, composed), visibleValue(composed, "Nice")]).toEqual([composed, composed]);
});
