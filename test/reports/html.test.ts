import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { partsOf } from "../../lib/reports/difference.ts";
import { MAX_PACKED_BYTES } from "../../lib/reports/html-data.ts";
import { excerptOf } from "../../lib/reports/html-excerpt.ts";
import { severityOf } from "../../lib/reports/html-severity.ts";
import { folderWith, runIn } from "../support/project.ts";
import { rtest, scenario, script } from "../support/xml.ts";

const unpacked = (base64) => gunzipSync(Buffer.from(base64, "base64")).toString();

async function reportOf(tests, head) {
  const { result, processes } = await runIn(folderWith({ "scenario.xml": scenario(tests, {}, head) }));
  const html = readFileSync(result.report, "latin1");
  const data = JSON.parse(unpacked(/id="report">([^<]*)/.exec(html)[1]));
  return { html, data, logs: processes.map(({ log }) => data.files[log]) };
}

describe("the one-file report", () => {
  test("is ASCII in short lines, with its verdict in plain HTML, whatever the scenario says", async () => {
    const text = "&lt;/script&gt;&lt;!--é".concat("😀".repeat(400));
    const processes = [script('process.stdout.write(Buffer.from("ERROR été", "latin1")); process.exitCode = 1')];
    const label = `</pre>${"日本".repeat(900)}`;
    const { html, data, logs } = await reportOf(
      rtest("constructor", { label, processes }),
      `<project>${text}</project>`,
    );
    expect(html.match(/.{0,20}([^\n -~]| $)/gm)).toBeNull();
    expect(html.split("\n").filter((line) => line.length > 900)).toEqual([]);
    expect(html.match(/<\/script|<\/pre|<!--/g)).toEqual(["</pre", "</script", "</script"]);
    expect(html).toMatch(/<pre>failed {2}1 test: 1 failed.*the program exited with code 1/s);
    expect(unpacked(logs[0].gzip)).toBe("ERROR été\n");
    expect(data.history.constructor).toMatchObject([{ status: "failed" }]);
  });

  test("stays within its cap, and gives a failing process's log the room first", async () => {
    const noisy = (code) =>
      script(`const line = (n) => n === 30000 ? "ERROR in the middle" : require("crypto").randomBytes(60).toString("base64");
        console.log(Array.from({ length: 60000 }, (_, n) => line(n)).join("\\n")); process.exitCode = ${code}`);
    const { logs } = await reportOf([0, 0, 1].map((code, index) => rtest(`t${index}`, { processes: [noisy(code)] })));
    const sizes = logs.map(({ gzip }) => gzip.length);
    expect(sizes[0] + sizes[1] + sizes[2]).toBeLessThanOrEqual(MAX_PACKED_BYTES);
    expect(Math.max(...sizes)).toBe(sizes[2]);
    for (const { gzip, omittedBytes } of logs) {
      expect(unpacked(gzip).includes("\nERROR in the middle\n")).toBe(true);
      expect(unpacked(gzip).length + omittedBytes).toBe(59_999 * 81 + 20);
    }
  });

  test("keeps a log's first error and its lines' numbers in any room, and all of a log that fits", async () => {
    const logs = fc.array(fc.oneof({ arbitrary: fc.constant("fine"), weight: 30 }, fc.constant("ERROR")), {
      maxLength: 300,
      size: "max",
    });
    const property = fc.asyncProperty(logs, fc.nat(3000), async (kinds, room) => {
      const lines = kinds.map((kind, index) => `${kind} ${index}`);
      const whole = lines.map((line) => `${line}\n`).join("");
      const { text, gaps, omittedBytes } = await excerptOf([lines.slice(0, 7), lines.slice(7)], room);
      const expected = [...lines];
      for (const gap of gaps) expected.splice(gap.before, gap.lines);
      expect(text.split("\n").slice(0, -1)).toEqual(expected);
      expect(text.length + omittedBytes).toBe(whole.length);
      expect(text.length).toBeLessThanOrEqual(room + 10);
      expect(expected.find((line) => line.startsWith("ERROR"))).toBe(lines.find((line) => line.startsWith("ERROR")));
      if (whole.length <= room) expect(text).toBe(whole);
    });
    await fc.assert(property, { seed: 5, numRuns: 300 });
  });

  test.each([
    ["2025-01-02 10:00:00|   0.3|  0.0|ERROR |No such table", "error"],
    ["2025-01-02 10:00:00|   0.3|  0.0|INFORM|Creating writer for ERROR features", undefined],
    ["2025-01-02 10:00:00|   0.3|  0.0|WARN  |Failed to snap", "warning"],
    ["TypeError: x is not a function", "error"],
    ["Done, with 0 errors, 0 failed", undefined],
    ["Done, 10 failed", "error"],
  ])("marks the line %s as %s", (line, severity) => {
    expect(severityOf(line)).toBe(severity);
  });

  test("marks a part of any two values that differ, and loses none of their text", () => {
    const values = fc.string({ unit: fc.constantFrom("a", "b", " ", "|", "😀") });
    const property = fc.property(values, values, (one, other) => {
      const parts = partsOf(one, other);
      expect(parts.map(({ text }) => text).join("")).toBe(one);
      expect(parts.some(({ differs }) => differs)).toBe(one !== other);
    });
    fc.assert(property, { seed: 5 });
  });
});
