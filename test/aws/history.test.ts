import { expect, test } from "vitest";
import { answer } from "../../lib/api/routes.ts";
import { historyPartitions, testPrefixOf } from "../../lib/history/queries.ts";
import { runIdOf } from "../../lib/run/request.ts";
import { startRig } from "../rig/rig.ts";
import { sizeIs } from "../support/sources.ts";
import { command, rtest, scenario } from "../support/xml.ts";

const text = (test) => scenario(rtest("t", test), {}, "<project>Roads</project>");

test("finishing a run and listing runs take as many requests at 10,000 runs as at 10", {
  timeout: 300_000,
}, async () => {
  const rig = await startRig();
  const files = { "scenarios/in.txt": "abc", "scenarios/s.xml": text({ checks: [sizeIs("in.txt", 3)] }) };
  const { id, scenarioId, tests: _, ...summary } = await rig.run(files);
  const lists = ["runs", historyPartitions.ofScenario(scenarioId), historyPartitions.ofProject("Roads")];
  let stored = 0;
  const growTo = async (count) => {
    const ids = Array.from({ length: count - stored }, () => runIdOf(++stored * 1000, "old"));
    for (const list of lists)
      await rig.records.put(
        list,
        ids.map((key) => ({ key, value: { ...summary, scenarioId, id: key, control: {} } })),
      );
    await rig.records.put(
      historyPartitions.ofTest(scenarioId),
      ids.map((runId) => ({ key: testPrefixOf("t") + runId, value: { runId } })),
    );
  };
  let items = [];
  rig.clients.dynamo.middlewareStack.add(
    (next) => async (args) => {
      const reply = await next(args);
      items.push(reply.output.ScannedCount ?? 1);
      return reply;
    },
    { step: "initialize" },
  );
  const requests = async () => {
    const before = rig.lambdas.calls.length;
    await rig.upload({ "scenarios/s.xml": files["scenarios/s.xml"] });
    await rig.settled();
    const finishing = rig.lambdas.calls
      .slice(before)
      .map(({ command }) => command)
      .sort();
    items = [];
    for (const url of [
      "/api/scenarios",
      "/api/runs?",
      `/api/runs?scenario=${scenarioId}`,
      "/api/runs?project=Roads",
      `/api/scenarios/${scenarioId}/history?test=t`,
    ]) {
      const [path, query] = url.split("?");
      const { body } = await answer(rig, path, new URLSearchParams(`${query ?? ""}&limit=5`));
      expect(body.items).toHaveLength(query === undefined ? 1 : 5);
    }
    return { finishing, listing: [...items] };
  };
  await growTo(10);
  const few = await requests();
  await growTo(10_000);
  expect(await requests()).toEqual(few);
  expect(few.listing).toHaveLength(5);
  expect((await answer(rig, `/api/runs/${id}`, new URLSearchParams())).body.tests).toMatchObject([
    { checks: { passed: 1 }, change: "new" },
  ]);
});

test("a verdict that changes is flaky only where the snapshot did not", async () => {
  const rig = await startRig();
  const files = { "scenarios/s.xml": text({ processes: [command("sh", ["-c", "test $(cat in.txt)$EXTRA = abc"])] }) };
  const changes = [];
  for (const [input, EXTRA] of [
    ["abc", ""],
    ["abd", ""],
    ["abc", ""],
    ["abc", "!"],
  ]) {
    rig.hosts[0].env = { EXTRA };
    changes.push((await rig.run({ "scenarios/in.txt": input, ...files })).tests[0].change);
  }
  expect(changes).toEqual(["new", "regressed", "fixed", "flaky"]);
});
