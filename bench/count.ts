import type { ValueCheckResult } from "../lib/run/result.ts";
import { accounts } from "./accounts.ts";
import { assaySide, duckdbSide } from "./sides.ts";
import type { Workload } from "./workload.ts";

const ROWS = 1_000_000;

export const workload: Workload = {
  title: "Count the records of a CSV of 1M rows",
  async prepare(folder) {
    const file = await accounts(ROWS);
    return [
      assaySide<ValueCheckResult>(folder, {
        name: "assay",
        check: `<source type="datafile" dataset="${file}" request="featuresCount()"/>
          <condition comparator="eq" expectedvalue="${ROWS}"/>`,
        answer: ({ observed }) => String(observed),
      }),
      duckdbSide("DuckDB", `SELECT count(*) FROM read_csv('${file}', all_varchar = true)`),
    ];
  },
  targets: [],
};
