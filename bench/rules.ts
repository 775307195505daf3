import type { RulesResult } from "../lib/checks/rules/model.ts";
import { accounts } from "./accounts.ts";
import { assaySide } from "./sides.ts";
import type { Side, Workload } from "./workload.ts";

const MILLION = 1_000_000;

const RULES = [
  '<test field="balance" comparator="in range" expectedvalue="[0,9999.99]"/>',
  '<unique fields="id"/>',
  '<test field="name" comparator="notnull"/>',
  '<test field="status" comparator="in list" expectedvalue="(OPEN,CLOSED,FROZEN)"/>',
  '<test field="opened" comparator="date" expectedvalue="YYYY-MM-DD"/>',
  '<test field="branch" comparator="match" expectedvalue="^B\\d{3}$"/>',
  '<when field="status" comparator="eq" expectedvalue="OPEN"/><test field="rate" comparator="lt" expectedvalue="0.1"/>',
  '<test field="city" comparator="noeq" expectedvalue="Atlantis"/>',
  '<test field="id" comparator="gt" expectedvalue="0"/>',
  '<when field="city" comparator="eq" expectedvalue="Lyon"/><test field="rate" comparator="lt" expectedfield="id"/>',
];

async function side(folder: string, name: string, rows: number, rules: string[], exitCode = 0): Promise<Side> {
  return assaySide<RulesResult>(folder, {
    name,
    question: name,
    exitCode,
    check: `<source type="datafile" dataset="${await accounts(rows)}"/>
      <ruleCollection>${rules.map((rule, at) => `<rule id="r${at}">${rule}</rule>`).join("")}</ruleCollection>`,
    answer: ({ rules = [] }) => rules.map(({ examined, violations }) => `${violations}/${examined}`).join(" "),
  });
}

/** One record in a thousand then breaks the first rule. */
const broken = (rules: string[]): string[] => rules.map((rule) => rule.replace("9999.99", "9989.99"));

export const workload: Workload = {
  title: "Rules over a CSV of 1M rows and 8 columns",
  prepare: async (folder) => [
    await side(folder, "one rule", MILLION, RULES.slice(0, 1)),
    await side(folder, "ten rules", MILLION, RULES),
    await side(folder, "one rule, violated", MILLION, broken(RULES.slice(0, 1)), 1),
    await side(folder, "ten rules, violated", MILLION, broken(RULES), 1),
  ],
  targets: [
    { side: "ten rules", atMostTimes: 2, of: "one rule" },
    { side: "ten rules, violated", atMostTimes: 2, of: "one rule, violated" },
  ],
};

export const largeWorkload: Workload = {
  title: "Ten rules, one of them violated, over CSVs of 1M and 10M rows",
  rounds: 1,
  prepare: async (folder) => [
    await side(folder, "1M rows", MILLION, broken(RULES), 1),
    await side(folder, "10M rows", 10 * MILLION, broken(RULES), 1),
  ],
  targets: [
    { side: "10M rows", atMostTimes: 12, of: "1M rows" },
    { side: "10M rows", atMostMegabytes: 1500 },
  ],
};
