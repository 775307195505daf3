import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { assert, call, element, from, set, valuesOf } from "../support/components.ts";
import { assay, writeFiles } from "../support/project.ts";
import { statuses } from "../support/sources.ts";
import { rtest } from "../support/xml.ts";
import { orders, shopWith } from "./orders.ts";

const verify = (expression) => element("verify", { expression });

test("inputs reach the program as bytes, and each kind of assertion can pass and can fail", async () => {
  const inputs = [
    set("order-total", "2.5"),
    set("CUSTOMER", "007Zoë"),
    set("CODE-X OF SHOP", "x'C1C2C3'"),
    set("QUANTITY(2)", "7"),
  ];
  const pairs = [
    [assert("ORDER-TOTAL", "eq", "3.5"), assert("ORDER-TOTAL", "eq", "3.51", { label: "Total", message: "Why" })],
    [assert("CUSTOMER.CODE-X", "eq", "007"), assert("CUSTOMER.CODE-X", "eq", "7")],
    [assert("NAME", "eq", "Zoë  "), assert("NAME", "noeq", "Zoë  ")],
    [assert("NAME", "match", "^Z"), assert("NAME", "nomatch", "^Z")],
    [assert("QUANTITY(2)", "in range", "[1,10]"), assert("QUANTITY(1)", "gt", "0")],
    [assert("LINE-ITEM", "eq", "0007"), assert("LINE-ITEM(2)", "in list", "(7,00)")],
    [assert("CUSTOMER", "same"), assert("ORDER-TOTAL", "same")],
    [assert("ORDER-TOTAL", "eq", "x'00350c'"), assert("ORDER-TOTAL", "eq", "x'00350F'")],
    ["value > 3", "value > 4"].map((expression) => element("assert", { field: "ORDER-TOTAL", expression })),
    ["1", "2"].map((more) =>
      assert("ORDER-TOTAL", "eq", undefined, {
        expectedexpression: `decimal(processes.one.in["ORDER-TOTAL"]).plus(${more})`,
      }),
    ),
  ];
  const { cics, folder, run } = await shopWith(
    rtest("t", {
      processes: [orders([...inputs, assert("NAME", "noassert", "other"), ...pairs.flat()], { id: "one" })],
      checks: [verify('processes.one.out["SHOP.CODE-X"] == "ABC"'), verify('processes.one.call.backend == "zos"')],
    }),
  );
  const { code, processes, checks } = await run();
  expect(cics.requests[0].body.commarea).toBe(`4000250cf0f0f7e99653${"40".repeat(9)}c1c2c340f0f0f0f7405bf04bf0f040`);
  expect(statuses(checks)).toEqual(Array(11).fill(["passed", "failed"]).flat());
  expect(checks.flatMap(({ warnings = [] }) => warnings)).toEqual([]);
  expect(checks[1]).toMatchObject({ label: "Total", message: "Why", observed: "3.50", fields: ["ORDER-TOTAL"] });
  expect(checks[13]).toMatchObject({ expected: "2.50", observed: "3.50" });
  expect(processes).toMatchObject([{ status: "passed", call: { program: "ORDERS", backend: "cics" } }]);
  expect(valuesOf(processes[0], "in")).toMatchObject({ SHOWN: " $0.00", "QUANTITY(1)": "0", "ORDER-MODE": "" });
  expect(code).toBe(1);

  const { stdout } = await assay(["run", "scenario.xml"], { cwd: folder, env: cics.env });
  expect(stdout).toContain("call ORDERS on CICS: returned");
  expect(stdout).toMatch(/ORDER-TOTAL +2\.50 +3\.50 +<- failed\n/);
  expect(stdout).toMatch(/SHOP\.CODE-X +ABC +ABC\n/);
});

test("a call takes an earlier call's output, under its own values, and is an error without it", async () => {
  const { run } = await shopWith([
    rtest("first", { processes: [orders([set("ORDER-TOTAL", "122.45"), set("NAME", "Marsh")], { id: "one" })] }),
    rtest("second", {
      processes: [
        orders([
          set("QUANTITY(2)", "9"),
          from("DFHCOMMAREA", "one"),
          from("QUANTITY(1)", "one", { output: "ORDER-TOTAL", test: "first" }),
          from("SHOP.CODE-X", "one", { output: "NAME" }),
          from("NAME", "one", { value: "Brandt" }),
          assert("ORDER-TOTAL", "eq", "124.45"),
        ]),
      ],
    }),
  ]);
  const { code, processes } = await run();
  expect(valuesOf(processes[1], "in")).toMatchObject({
    "ORDER-TOTAL": "123.45",
    "QUANTITY(1)": "23",
    "QUANTITY(2)": "9",
    "SHOP.CODE-X": "Mar",
    NAME: "Brandt",
  });
  expect(processes[1].warnings).toEqual([
    "ORDER-TOTAL of one was truncated to fit QUANTITY(1)",
    "NAME of one was truncated to fit SHOP.CODE-X",
  ]);
  expect(code).toBe(0);

  const alone = await run("--test", "second");
  expect(statuses([alone.processes[1], ...alone.checks])).toEqual(["error", "error"]);
  expect(alone.processes[1].message).toContain('DFHCOMMAREA of "one" has no value: that call did not run');
  expect(alone.code).toBe(3);
});

test("invalid data shows its bytes, and an assertion without a value never passes", async () => {
  const { run } = await shopWith([
    rtest("invalid", {
      processes: [
        orders(
          [
            set("ORDER-MODE", "B"),
            assert("ORDER-TOTAL", "null"),
            assert("ORDER-TOTAL", "noeq", "1"),
            assert("ORDER-TOTAL", "eq", "x'404040'"),
          ],
          { id: "bad" },
        ),
        orders([from("ORDER-TOTAL", "bad")]),
      ],
      checks: [verify('processes.bad.out["ORDER-TOTAL"] != "1"')],
    }),
    rtest("abend", { processes: [orders([set("ORDER-MODE", "A"), assert("NAME", "same")])] }),
    rtest("expected", {
      processes: [orders([set("ORDER-MODE", "A")], { abend: "aord" }), orders([], { abend: "AORD" })],
    }),
    rtest("absent", {
      processes: [orders([assert("NAME", "same")], { program: "NOSUCH" }), orders([], { source: "gone.cbl" })],
    }),
  ]);
  const { result, processes, checks } = await run();
  expect(result.tests.map((each) => statuses([...each.processes, ...each.checks]).join(" "))).toEqual([
    "passed error failed failed passed error",
    "failed failed",
    "passed failed",
    "error error error",
  ]);
  for (const { message } of [checks[0], checks[1], checks[3], processes[1]]) {
    expect(message).toContain("holds invalid data: x'404040'");
  }
  expect(processes[0].call.fields[1]).toMatchObject({ out: "x'404040'", invalid: ["out"] });
  expect(processes.at(-1).message).toBe("gone.cbl does not exist");
});

test("an EIB, a TWA, containers and queues go in and come out by field", async () => {
  function NOTES({ eib, twa, containers, queues, encode, decode }) {
    containers.set("REPLY-ORDR", encode(`${decode(containers.get("ASK")).trim()}${decode(eib.subarray(16, 20))}`));
    queues.set("OUT1234", queues.get("IN1234").toReversed());
    twa.set(encode("DONE"));
  }
  const area = (name, use, more) => element("area", { name, use, record: "NOTE-AREA", ...more });
  const item = { input: "IN&{task4}", output: "OUT&{task4}" };
  const children = [
    element("area", { use: "eib" }),
    element("area", { use: "twa", copybook: "twa.cpy", replacing: "LEADING ==OWN== BY ==TWA==" }),
    area("ASK", "container", { input: "ASK" }),
    area("REPLY", "container", { output: "REPLY-&{tran4}", type: "char" }),
    area("LOST", "container", { output: "LOST" }),
    area("ITEM-1", "queue", item),
    area("ITEM-2", "queue", item),
    ...Object.entries({ EIBTRMID: "T042", ASK: "?", "ITEM-1": "one", "ITEM-2": "two" }).map((each) => set(...each)),
    assert("REPLY", "eq", "?T042"),
    assert("TWA-STATE", "eq", "DONE"),
    assert("ITEM-1", "eq", "two"),
    assert("EIBTRMID", "same"),
    assert("LOST", "eq", ""),
  ];
  const attributes = { program: "NOTES", source: "notes.cbl", system: "shop", channel: "NOTES", transaction: "ORDR" };
  const files = {
    "notes.cbl": "PROGRAM-ID. NOTES.\nWORKING-STORAGE SECTION.\n01 NOTE-AREA PIC X(6).\nPROCEDURE DIVISION.\n",
    "twa.cpy": "01 OWN-AREA. 05 OWN-STATE PIC X(4).",
  };
  const { run } = await shopWith(rtest("t", { processes: [call(attributes, children)] }), {
    programs: { NOTES },
    files,
  });
  const { checks } = await run();
  expect(statuses(checks)).toEqual(["passed", "passed", "passed", "passed", "failed"]);
  expect(checks[4].message).toContain("the container LOST does not exist");
});

test("a whole result is kept as a baseline without its ignored fields, by an update or by accept", async () => {
  const compare = element("compareResult", { baseline: "baselines/order.json", ignore: "CUSTOMER,QUANTITY" });
  const { folder, run } = await shopWith(
    rtest("t", { processes: [orders([set("ORDER-TOTAL", "${total}"), set("NAME", "${total}"), compare])] }),
    { head: '<variableCollection><variable name="total" value="1"/></variableCollection>' },
  );
  const baseline = () => JSON.parse(readFileSync(path.join(folder, "baselines/order.json"), "utf8"));
  const missing = await run();
  expect(missing.checks).toMatchObject([{ status: "error" }]);
  expect(await assay(["accept", missing.result.id, "--out", ".assay"], { cwd: folder })).toMatchObject({ code: 0 });
  expect(baseline()).toEqual({ "ORDER-MODE": "", "ORDER-TOTAL": "2.00", "SHOP.CODE-X": "", SHOWN: " $0.00" });

  const changed = await run("--var", "total=2", "--update-baselines");
  expect(changed.checks).toMatchObject([{ status: "passed", updated: true, observed: "1" }]);
  expect((await run()).checks).toMatchObject([
    { status: "failed", message: 'ORDER-TOTAL: expected "3.00", observed "2.00"', fields: ["ORDER-TOTAL"] },
  ]);
  const asSaved = `\uFEFF${JSON.stringify({ ...baseline(), NAME: "ignored" }, null, 1).replaceAll("\n", "\r\n")}`;
  writeFiles(folder, { "baselines/order.json": asSaved });
  expect((await run("--var", "total=2.0")).checks).toMatchObject([{ status: "passed", observed: "0" }]);
});

test("a result keeps 500 fields and those asserted, a hook can be a call, and a long value is not read short", async () => {
  const big = (children, id) =>
    call({ id, program: "BIG", system: "shop" }, [element("area", { name: "BIG", copybook: "big.cpy" }), ...children]);
  const hook = big([]).replace("<process>", '<hook when="before-each">').replace("</process>", "</hook>");
  const { cics, run } = await shopWith(
    rtest("t", {
      processes: [
        big([set("ESSAY", "a".repeat(300)), assert("N(600)", "eq", "1"), assert("ESSAY", "match", "a{300}")], "p"),
      ],
      checks: [verify("processes.p.out.ESSAY.length != 300")],
    }),
    {
      programs: { BIG() {} },
      files: { "big.cpy": "05 ESSAY PIC X(300). 05 N PIC 9 OCCURS 600." },
      head: `<hookCollection>${hook}</hookCollection>`,
    },
  );
  const { processes, checks } = await run();
  expect(statuses(checks)).toEqual(["failed", "passed", "error"]);
  expect(processes[0].call.omitted).toBe(100);
  expect(processes[0].call.fields.at(-1)).toEqual({ name: "N(600)", in: "0", out: "0" });
  expect(cics.requests).toHaveLength(2);
});
