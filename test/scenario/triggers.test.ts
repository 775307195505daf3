import { expect, test } from "vitest";
import { lastDueMs } from "../../lib/triggers/cron.ts";
import { assay, folderWith, runIn } from "../support/project.ts";
import { sizeIs } from "../support/sources.ts";
import { rtest, scenario } from "../support/xml.ts";

const triggered = (triggers) =>
  scenario(
    rtest("t", { checks: [sizeIs("${delivery}", 3)] }),
    {},
    `<triggerCollection>${triggers}</triggerCollection>`,
  );

test("validation refuses triggers that would never fire", async () => {
  const faulty = [
    ['<delivery key="deliveries/a/*"/>', "starts below deliveries/"],
    ['<delivery key="a/"/>', "not a folder"],
    ['<event source="a" detail="state"/>', "not a field and its value"],
    ['<schedule cron="0 6 * *"/>', "five fields"],
    ['<schedule cron="0 0 6 * * *"/>', "five fields"],
    ['<schedule cron="61 6 * * *"/>', "not a valid schedule"],
    ['<schedule cron="0 6 31 2 *"/>', "never comes"],
    ['<schedule cron="0 6 * * *" timezone="Paris"/>', "not a time zone"],
  ];
  const cwd = folderWith({
    "a.xml": triggered(faulty.map(([xml]) => xml).join("\n")),
    "b.xml": triggered(""),
    "c.xml": triggered('<event source="a"/>'),
  });
  const { stdout } = await assay(["validate", ".", "--format", "json"], { cwd });
  const errors = stdout
    .trimEnd()
    .split("\n")
    .map((line) =>
      JSON.parse(line)
        .diagnostics.filter(({ severity }) => severity === "error")
        .map(({ message }) => message),
    );
  const expected = [faulty.map(([, message]) => message), ["1 to 20 triggers"], ['"delivery" is not declared']];
  expect(errors).toEqual(expected.map((messages) => messages.map((message) => expect.stringContaining(message))));
});

test("a delivery's scenario validates as it is, and runs from a terminal once it is given a file", async () => {
  const cwd = folderWith({ "scenario.xml": triggered('<delivery key="*.csv"/>'), "a.csv": "abc" });
  expect((await assay(["validate", "."], { cwd })).code).toBe(0);
  expect(await runIn(cwd)).toMatchObject({ code: 2, stderr: expect.stringContaining("--var delivery=") });
  expect((await runIn(cwd, ["--var", "delivery=a.csv"])).code).toBe(0);
});

test.each([
  ["0 6 * * 1", "UTC", "2026-03-30T06:00:00.000Z"],
  ["cron(0 6 ? * 2 *)", "UTC", "2026-03-30T06:00:00.000Z"],
  ["0 6 ? * 1 *", "UTC", undefined],
  ["*/20 6 ? * MON-FRI *", "UTC", "2026-03-30T06:40:00.000Z"],
  ["0/15 6 * * ? *", "UTC", "2026-03-30T06:45:00.000Z"],
  ["0 6 * * *", "Europe/Paris", "2026-03-30T04:00:00.000Z"],
])("the schedule %s in %s was last due at %s on a Monday", (cron, timezone, due) => {
  const found = lastDueMs(cron, timezone, Date.parse("2026-03-30T00:00Z"), Date.parse("2026-03-30T12:00Z"));
  expect(found && new Date(found).toISOString()).toBe(due);
});
