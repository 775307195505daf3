import path from "node:path";
import { expect, test } from "vitest";
import { combineSummaries, MAX_FEATURE_TYPES, readFmeLog } from "../../lib/fme/log.ts";
import { readLines } from "../../lib/text/lines.ts";
import { publicData } from "../support/project.ts";

const read = (...lines) => readFmeLog([lines]);

test.skipIf(!publicData).each([
  ["2016-short", "success", 0, 0, 700, 99092, { featuresReadByType: { JSONFeature: 16, VancouverLandBoundary: 1 } }],
  ["2016-eleven-minutes", "success", 1, 1480720, 666500, 2966368, { featuresRead: 158700, featuresWritten: 1480720 }],
  ["2018-failed", "failure", 88, 0, 2200, 60964, { errors: 4, firstError: expect.stringMatching(/^Excel Reader/) }],
  [
    "2025-success-with-error-line",
    "success",
    7,
    16,
    37800,
    105192,
    { errors: 1, featuresRead: 0, featuresWritten: 16 },
  ],
])(
  "the real log %s gives its figures",
  async (name, outcome, warnings, featuresOutput, durationMs, peakMemoryKb, more) => {
    const summary = await readFmeLog(readLines(path.join(publicData, "fme-logs", `${name}.log`)));
    expect(summary).toMatchObject({ outcome, warnings, featuresOutput, durationMs, peakMemoryKb, ...more });
    expect(summary.version.slice(0, 4)).toBe(name.slice(0, 4));
    expect(summary.licenceFailure).toBeUndefined();
  },
);

test("time stamps are optional, columns may widen, and hours count", async () => {
  const summary = await read(
    "123456.7|1000.0|FATAL |Out of memory",
    "INFORM|FME Session Duration: 2 hours 1 minute 1.5 seconds. (CPU: 306.7s user, 37.8s system)",
    "END - ProcessID: 7, peak process memory usage: 512 kb",
    "INFORM|START - ProcessID: 8, peak process memory usage: 9 kB, current process memory usage: 9 kB",
  );
  expect(summary).toEqual({ firstError: "Out of memory", errors: 1, durationMs: 7_261_500, peakMemoryKb: 512 });
});

test("data that quotes FME is not taken for FME", async () => {
  const summary = await read(
    "INFORM|`note' has value `Translation was SUCCESSFUL with 0 warning(s)'",
    "INFORM|`note' has value `FME license system failure'",
    "ERROR |The driver's license has expired: cannot open C:\\FME\\licenses.csv",
  );
  expect([summary.outcome, summary.licenceFailure]).toEqual([undefined, undefined]);
});

test("a licence complaint counts only where the translation did not succeed", async () => {
  const printed = await read("FME floating license system failure: cannot connect to license server (-15)");
  expect(combineSummaries({ outcome: "failure" }, printed).licenceFailure).toContain("(-15)");
  expect(combineSummaries({ outcome: "success" }, printed).licenceFailure).toBeUndefined();
});

test("a licence server's refusal is a licence failure", async () => {
  const summary = await read("ERROR |Licensed number of users already reached. (-4,342)", "Translation FAILED.");
  expect(summary.licenceFailure).toContain("(-4,342)");
});

test("the last block of counts is kept, up to a limit, with its whole total", async () => {
  const block = (rows, total) => ["Features Written Summary", ...rows, `Total Features Written   ${total}`];
  const rows = Array.from({ length: 150 }, (_, index) => `Sheet ${index}     2`);
  const summary = await read(...[...block(["first   9"], 9), ...block(rows, 300)].map((line) => `STATS |${line}`));
  expect(summary.featuresWritten).toBe(300);
  expect(Object.entries(summary.featuresWrittenByType)[0]).toEqual(["Sheet 0", 2]);
  expect(Object.keys(summary.featuresWrittenByType)).toHaveLength(MAX_FEATURE_TYPES);
});
