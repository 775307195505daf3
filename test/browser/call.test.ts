import { pathToFileURL } from "node:url";
import { test } from "vitest";
import { orders, shopWith } from "../components/orders.ts";
import { assert, set } from "../support/components.ts";
import { rtest } from "../support/xml.ts";
import { expectSound, openPage, textsOf } from "./browser.ts";

test("a call shows its back end and its fields in and out, with failed assertions marked, in both languages", async () => {
  const children = [
    set("ORDER-MODE", "B"),
    set("NAME", "<img src=x>"),
    assert("ORDER-TOTAL", "eq", "1"),
    assert("NAME", "same"),
  ];
  const { result } = await (await shopWith(rtest("t0", { processes: [orders(children)] }))).run();
  const languages = {
    "en-GB": ["Field", "In", "Out", "invalid data"],
    "fr-FR": ["Champ", "Entrée", "Sortie", "données invalides"],
  };
  for (const [locale, words] of Object.entries(languages)) {
    const { page } = await openPage(pathToFileURL(result.report).href, { offline: true, locale });
    await page.getByRole("link", { name: "t0" }).first().click();
    await textsOf(page, ".call thead th").toEqual(words.slice(0, 3));
    await textsOf(page, ".process dd").toContain("CICS");
    await textsOf(page, ".call tr:has(.failed) td").toEqual(["0.00", `x'404040' ${words[3]}`]);
    await textsOf(page, ".call tr:has-text('NAME') td").toEqual(["<img src=x>", "<img src=x>"]);
    await expectSound(page, `call-${locale}`);
  }
});
