import { geojson } from "../support/datasets-geo.ts";
import { hole, square } from "../support/datasets-shapefile.ts";
import { rtest, scenario } from "../support/xml.ts";
import { MARKUP } from "./roads.ts";

const QUOTED = `"${MARKUP.replaceAll('"', '""')}"`;
const LONG = "All goods are to be left at the gate. ".repeat(5);
const WIDE = Array.from({ length: 12 }, (_, index) => `column_${index}`);

const csv = (head, rows) => [`${head},${WIDE}`, ...rows.map((row) => `${row},${WIDE}`), ""].join("\n");
const invoice = (number, total, name = "Widget") =>
  `Invoice  ${number}\n  ${name}      3     10.00\n  Total            ${total}\n`;
const source = (dataset, type = "datafile") => `<source type="${type}" dataset="${dataset}"/>`;
const check = (label, inner) => `<check label="${label}">${inner}</check>`;

const RULES = `<ruleCollection stopafter="2">
  <rule id="priced"><test field="total" comparator="gt" expectedvalue="100"/></rule>
  <rule id="named"><test field="name" comparator="match" expectedvalue="^[A-Z]"/></rule>
  <rule id="numbered"><test field="total" comparator="notnull"/></rule>
</ruleCollection>`;

/** A failure of each kind that judges records, and rules that pass. */
export const ORDERS = {
  "expected.csv": csv("id,name,total,note,gone", [
    "1,Ann,10.00,,x",
    `2,Bob,20.00,${LONG}Ring twice. ${LONG.trim()},x`,
    "3,Cy,30.00,,x",
    "5,Di,50.00,,x",
    "5,Di,50.00,,x",
    ",Ed,60.00,,x",
  ]),
  "orders.csv": csv("id,name,total,note,added", [
    "1,Ann ,10.50,late,y",
    `2,${QUOTED},20.00,${LONG}Ring once. ${LONG.trim()},y`,
    "4,Zoë\u00a0Li,40.00,,y",
    "5,Di,50.00,,y",
    "5,Di,50.00,,y",
    ",Ed,60.00,,y",
  ]),
  "before.geojson": geojson([['{"id":1}', "Polygon", [square(0, 0, 9), hole(2, 2, 3)]]]),
  "after.geojson": geojson([['{"id":1}', "Polygon", [square(0, 0, 9), hole(4, 3, 3)]]]),
  "before.txt": invoice("000001", "30.00") + invoice("000003", "30.00"),
  "after.txt": invoice("000001", "31.00") + invoice("000002", "30.00", MARKUP) + invoice("000003", "30.00"),
  "scenario.xml": scenario([
    rtest("records", {
      checks: [
        check("Orders are unchanged", `${source("orders.csv")}\n<compare key="id">${source("expected.csv")}</compare>`),
        check("Parks stay put", `${source("after.geojson")}\n<compare key="id">${source("before.geojson")}</compare>`),
      ],
    }),
    rtest("rules", { checks: [check("Orders are sound", `${source("orders.csv")}\n${RULES}`)] }),
    rtest("report", {
      checks: [
        check(
          "Invoices are unchanged",
          `${source("after.txt", "logfile")}\n<compareReport>\n${source("before.txt", "logfile")}
          <keybreak text="Invoice" column="1" valuecolumn="10" valuelength="6"/></compareReport>`,
        ),
        '<verify label="It adds up" expression="1 + 1 == 3"/>',
      ],
    }),
    rtest("sound", {
      checks: [
        check(
          "Orders have names",
          `${source("orders.csv")}<ruleCollection><rule id="present"><test field="name" comparator="notnull"/></rule></ruleCollection>`,
        ),
      ],
    }),
  ]),
};
