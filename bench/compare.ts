import type { CompareResult } from "../lib/checks/compare/model.ts";
import { accounts, shuffled } from "./accounts.ts";
import { assaySide, duckdbSide } from "./sides.ts";
import type { Side, Workload } from "./workload.ts";

const ROWS = 1_000_000;
const OTHER_FIELDS = ["name", "city", "status", "balance", "rate", "opened", "branch"];

async function comparing(folder: string, name: string, rows: number, expected?: string): Promise<Side> {
  return assaySide<CompareResult>(folder, {
    name,
    question: String(rows),
    check: `<source type="datafile" dataset="${await accounts(rows, "after")}"/>
      <compare key="id"><source type="datafile" dataset="${expected ?? (await accounts(rows))}"/></compare>`,
    exitCode: 1,
    answer: ({ counts }) => [counts?.changed, counts?.missing, counts?.extra].join(" "),
  });
}

async function counting(name: string, expected: string): Promise<Side> {
  const differs = OTHER_FIELDS.map((field) => `o.${field} IS DISTINCT FROM e.${field}`).join(" OR ");
  const sql = `SELECT count_if(o.id = e.id AND (${differs})), count_if(o.id IS NULL), count_if(e.id IS NULL)
    FROM read_csv('${await accounts(ROWS, "after")}', all_varchar = true) o
    FULL JOIN read_csv('${expected}', all_varchar = true) e ON o.id = e.id`;
  return { ...duckdbSide(name, sql), question: String(ROWS) };
}

export const workload: Workload = {
  title: "Compare two CSVs of 1M rows and 8 columns by key",
  async prepare(folder) {
    const inOrder = await accounts(ROWS);
    const outOfOrder = await shuffled(inOrder);
    return [
      await comparing(folder, "assay", ROWS),
      await counting("DuckDB", inOrder),
      await comparing(folder, "assay, shuffled", ROWS, outOfOrder),
      await counting("DuckDB, shuffled", outOfOrder),
    ];
  },
  targets: [
    { side: "assay", atMostTimes: 1.5, of: "DuckDB" },
    { side: "assay, shuffled", atMostTimes: 1.5, of: "DuckDB, shuffled" },
  ],
};

export const largeWorkload: Workload = {
  title: "Compare two CSVs of 10M rows by key",
  rounds: 1,
  prepare: async (folder) => [await comparing(folder, "1M rows", ROWS), await comparing(folder, "10M rows", 10 * ROWS)],
  targets: [
    { side: "10M rows", atMostTimes: 12, of: "1M rows" },
    { side: "10M rows", atMostMegabytes: 1500 },
  ],
};
