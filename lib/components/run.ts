import type { Evaluate } from "../checks/expressions/judge.ts";
import { InputError } from "../errors.ts";
import { filesOfRun } from "../run/copybooks.ts";
import type { Engine } from "../run/engine.ts";
import type { JobReport } from "../run/job.ts";
import { readJson, writeJson } from "../run/json-objects.ts";
import { keys } from "../run/keys.ts";
import { itemAt, type Plan, stepAt } from "../run/plan.ts";
import type { ProcessResult, ValueCheckResult } from "../run/result.ts";
import { assemble, type Earlier, fieldsOf } from "./assemble.ts";
import { judgeBaseline } from "./baseline.ts";
import type { Call } from "./call.ts";
import { originOf, type Placed } from "./calls.ts";
import { factsOf } from "./facts.ts";
import { ComponentFault, inWords, noting } from "./fault.ts";
import { type Interface, loadInterface } from "./interface.ts";
import { judgeAssertion } from "./judge-assertion.ts";
import { MadeCall } from "./made-call.ts";
import type { CallCheck, ComponentProgram } from "./model.ts";
import { assertionProblems } from "./validate.ts";

/** A step's call as it was sent, so that its result is read by the same layout. Or why it was not sent. */
type Prepared = { described: Interface; call: Call; warnings: string[] } | { refusal: string };

/** The calls of one run. */
export class RunCalls {
  readonly #engine: Engine;
  readonly #runId: string;
  readonly #plan: Plan;
  readonly #made = new Map<number, MadeCall | undefined>();

  constructor(engine: Engine, runId: string, plan: Plan) {
    this.#engine = engine;
    this.#runId = runId;
    this.#plan = plan;
  }

  #prepared(step: number): Promise<Prepared | undefined> {
    return readJson<Prepared>(this.#engine.objects, keys.call(this.#runId, step));
  }

  /** A step that is repeated sends the same call. */
  async prepare(step: number): Promise<Prepared> {
    const stored = await this.#prepared(step);
    if (stored) return stored;
    const prepared = await this.#assemble(step).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      return { refusal: [error.message, (error as ComponentFault).suggestion].filter(Boolean).join(". ") };
    });
    await writeJson(this.#engine.objects, keys.call(this.#runId, step), prepared);
    return prepared;
  }

  /** What a job's call adds to its process's result. Nothing, where the job has none. */
  async account(
    step: number,
    report: JobReport,
  ): Promise<Pick<ProcessResult, "call" | "warnings"> & { refusal?: string }> {
    const prepared = this.#componentAt(step) && (await this.#prepared(step));
    if (!prepared || "refusal" in prepared) return prepared ?? {};
    const made = await this.made(step, report);
    return { call: made && factsOf(made), warnings: prepared.warnings.length > 0 ? prepared.warnings : undefined };
  }

  /** Undefined where the step's call never reached its program. */
  async made(step: number, given?: JobReport): Promise<MadeCall | undefined> {
    const component = this.#componentAt(step);
    if (!component || this.#made.has(step)) return this.#made.get(step);
    const prepared = await this.#prepared(step);
    const report = given ?? (await readJson<JobReport>(this.#engine.objects, keys.jobReport(this.#runId, step)));
    const result = report?.process?.ending.kind === "reported" ? report.process.call : undefined;
    const isMade = prepared && "call" in prepared && result && result.kind !== "error";
    this.#made.set(step, isMade ? new MadeCall(component, prepared.described, prepared.call, result) : undefined);
    return this.#made.get(step);
  }

  /** `step` is that of the test's checks, and `number` this one's index. */
  async judge(check: CallCheck, step: number, number: number, evaluate: Evaluate): Promise<Partial<ValueCheckResult>> {
    const { objects } = this.#engine;
    const made = await this.made(this.#stepOf(itemAt(this.#plan.steps, step).test, check.key, step));
    if (!made) return { status: "error", message: "The assertion was not judged, since its call gave no result" };
    const verdict: Partial<ValueCheckResult> =
      "baseline" in check
        ? await judgeBaseline(check, made, filesOfRun(objects, this.#runId, this.#plan))
        : await judgeAssertion(check, made, evaluate);
    if (verdict.candidate) {
      const key = keys.candidate(this.#runId, step, number);
      await objects.write(key, verdict.candidate);
      verdict.candidate = key;
    }
    if (verdict.status !== "failed" || !check.message) return verdict;
    return { ...verdict, message: [check.message, verdict.message].filter(Boolean).join("\n") };
  }

  #componentAt(index: number): ComponentProgram | undefined {
    const step = this.#plan.steps[index];
    const program = step?.kind === "job" ? step.work.process?.program : undefined;
    return program?.kind === "component" ? program : undefined;
  }

  #stepOf(test: number, key: number, before: number): number {
    return this.#plan.steps.findLastIndex(
      (step, index) =>
        index < before && step.test === test && !("hook" in step) && this.#componentAt(index)?.key === key,
    );
  }

  async #assemble(step: number): Promise<Prepared> {
    const { objects, config } = this.#engine;
    const { test } = stepAt(this.#plan, step, "job");
    const component = this.#componentAt(step) as ComponentProgram;
    const described = await loadInterface(component, filesOfRun(objects, this.#runId, this.#plan), config.connections);
    const { call, problems, warnings } = assemble(component, described, await this.#earlier({ test, component }, step));
    problems.push(...assertionProblems(component, fieldsOf(component, described)));
    if (problems.length === 0) return { described, call, warnings };
    return { refusal: problems.map((problem) => `Line ${problem.place.line}: ${inWords(problem)}`).join("\n") };
  }

  async #earlier(placed: Placed, step: number): Promise<Earlier> {
    const { tests, steps } = this.#plan;
    const { inputs, stubs } = placed.component;
    const stepFrom = (from: Parameters<Earlier["output"]>[0]): number => {
      const { test, component } = originOf(from, tests, placed);
      return this.#stepOf(test, component.key, step);
    };
    for (const { from, place } of [
      ...inputs,
      ...stubs.flatMap(({ answers }) => answers.flatMap((each) => each.inputs)),
    ]) {
      if (from) await this.made(noting([], place, () => stepFrom(from)) ?? -1);
    }
    const ofTest: (MadeCall | undefined)[] = [];
    for (const [index, { test }] of steps.slice(0, stubs.length > 0 ? step : 0).entries()) {
      if (test === placed.test) ofTest.push(await this.made(index));
    }
    return {
      output: (from) => {
        const made = this.#made.get(stepFrom(from));
        const seen = made?.read(made.fields.own.find(from.field), "out") ?? { lack: "that call did not run" };
        if ("lack" in seen) throw new ComponentFault(`${from.field} of "${from.process}" has no value: ${seen.lack}`);
        return seen;
      },
      stubCalls: (program) => ofTest.reduce((sum, made) => sum + (made?.callsOf(program).length ?? 0), 0),
    };
  }
}
