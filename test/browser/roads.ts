import { fmeWorkspace } from "../support/fme.ts";
import { check, escapeXml, rtest, scenario, script, workspace } from "../support/xml.ts";

export const MARKUP = `</script><img src=x onerror="alert(1)">`;
export const LOG_LINES = 100_000;
export const ERROR_LINE = 61_234;

const valueIs = (column, expected, label) =>
  check(
    {
      type: "datafile",
      format: "CSV",
      dataset: "roads.csv",
      request: "attributeValue()",
      requestparams: `${column} 1`,
    },
    "eq",
    expected,
  ).replace("<check>", `<check label="${escapeXml(label)}">`);

const LOADER = `const broken = require("fs").readFileSync("roads.csv", "utf8").includes("95");
const line = (n) => broken && n === ${ERROR_LINE} ? "ERROR chaussée " + ${JSON.stringify(MARKUP)} : "Loaded road " + n;
console.log(Array.from({ length: broken ? ${LOG_LINES} : 3 }, (_, index) => line(index + 1)).join("\\n"));
process.exitCode = broken ? 3 : 0;`;

/** The data of a run that passes, and of the run that the page checks expect, which must come after it. */
export const GOOD = { "roads.csv": `total,name\n96,"Rue du Port ${MARKUP.replaceAll('"', '""')}"\n` };
export const BROKEN = { "roads.csv": `total,name\n95,"Rue\u00a0du Port ${MARKUP.replaceAll('"', '""')} "\n` };

/** It needs the FME stand-in. */
export const ROADS = {
  ...GOOD,
  "roads.fmw": fmeWorkspace({
    read: { roads: 1204 },
    written: { roads: 1200, [MARKUP]: 4 },
    errors: ["A ring is open"],
  }),
  "scenario.xml": scenario(
    [
      rtest("translate", {
        label: "Translate the network",
        tags: "nightly",
        processes: [workspace("roads.fmw", { waitbefore: 1 })],
      }),
      rtest("departments", {
        label: `Départements ${MARKUP}`,
        tags: "nightly,smoke",
        checks: [
          valueIs("total", "96", "Every department is present"),
          valueIs("name", `Rue du Port ${MARKUP}`, "Names are kept"),
        ],
      }),
      rtest("load", { label: "Load the roads", processes: [script(LOADER, { label: "Run the loader" })] }),
      rtest("bridges", { label: "Count the bridges", enabled: false, processes: [script("")] }),
    ],
    {},
    `<project>Roads</project><description>The nightly load ${escapeXml(MARKUP)}</description>`,
  ),
};
