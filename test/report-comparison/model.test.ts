import fc from "fast-check";
import { expect, test } from "vitest";
import { compareReports } from "../../lib/checks/report/compare.ts";
import { valid, withCheck } from "../scenario/parsing.ts";
import { INVOICE_BREAK, invoice, printed, reportCheck } from "../support/invoices.ts";

const RUNS = { seed: 6, numRuns: 500 };

function comparer(attributes, children) {
  const [check] = valid(withCheck(reportCheck("a", { baseline: "b", ...attributes }, children))).tests[0].checks;
  return (...sides) => compareReports(check, ...sides.map((lines) => ({ name: "report", lines })));
}
const byInvoice = comparer({ headerlines: 2, footerlines: 1 }, INVOICE_BREAK);
const byLine = comparer({}, "");

const items = fc.array(fc.constantFrom("a", "b"), { maxLength: 5 });
const anInvoice = (keys) => fc.tuple(fc.nat(keys), items).map(([key, lines]) => invoice(key, lines));
const layout = fc.record({ size: fc.integer({ min: 2, max: 9 }), continued: fc.constantFrom("", " (cont'd)", null) });
const print = (invoices, options) => printed(invoices, options).split("\n");

test("invoices are counted as two maps would count them, whatever the pages", () => {
  const invoices = fc.uniqueArray(anInvoice(6), { selector: ([key]) => key, minLength: 1 });
  fc.assert(
    fc.property(invoices, invoices, layout, layout, (expected, observed, first, second) => {
      const left = new Map(expected.map((lines) => [lines[0], lines.join()]));
      const counts = { equal: 0, changed: 0, missing: 0, extra: 0 };
      for (const lines of observed) {
        const kind = left.get(lines[0]) === lines.join() ? "equal" : "changed";
        counts[left.delete(lines[0]) ? kind : "extra"]++;
      }
      const found = byInvoice(print(expected, first), print(observed, second));
      expect(found.counts).toEqual({ ...counts, missing: left.size });
    }),
    RUNS,
  );
});

test("a report with repeated keys equals itself on any pages, and differs once a line is added", () => {
  fc.assert(
    fc.property(fc.array(anInvoice(1), { minLength: 1 }), layout, layout, (invoices, first, second) => {
      const expected = print(invoices, first);
      expect(byInvoice(expected, print(invoices, second)).differences).toEqual([]);
      const changed = invoices.with(0, [...invoices[0], "  a"]);
      expect(byInvoice(expected, print(changed, second)).differences).not.toEqual([]);
    }),
    RUNS,
  );
});

test("without breaks, as many lines are equal as the longest common subsequence has", () => {
  const lines = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 25 });
  fc.assert(
    fc.property(lines, lines, (expected, observed) => {
      let row = Array(observed.length + 1).fill(0);
      for (const line of expected) {
        const above = row;
        row = [0];
        for (const [at, other] of observed.entries()) {
          row.push(line === other ? above[at] + 1 : Math.max(row[at], above[at + 1]));
        }
      }
      const { equal, changed, extra } = byLine(expected, observed).counts;
      expect([equal, equal + changed + extra]).toEqual([row.at(-1), observed.length]);
    }),
    RUNS,
  );
});

test("thousands of changes among 100,000 lines are each found, with or without unique lines", () => {
  for (const lineOf of [(at) => `line ${at}`, (at) => `line ${at % 7}`]) {
    const expected = Array.from({ length: 100_000 }, (_, at) => lineOf(at));
    const observed = expected.flatMap((line, at) => (at % 50 === 0 ? [line, "new"] : [line]));
    expect(byLine(expected, observed).counts).toEqual({ equal: 100_000, changed: 0, missing: 0, extra: 2000 });
  }
});
