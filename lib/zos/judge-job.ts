import type { JobFacts } from "../gateway/model.ts";
import type { Outcome } from "../run/judge-process.ts";
import type { JobExpectation, StepExpectation, ZosJobReport, ZosStep } from "./model.ts";

/** The job's own text is at fault. Any other ending that is no code and no abend leaves the pipeline untried. */
const BROKEN = ["JCL ERROR", "CONV ERROR"];
/** The operator's cancel, with and without a dump. */
const CANCEL_ABENDS = ["S122", "S222"];
const NOT_RUN = /^FLUSH/;

export function judgeJob(expected: JobExpectation, report: ZosJobReport): Outcome & { job: JobFacts } {
  const { name, id, retcode } = report;
  const steps = report.steps.map(({ name, program, completion }) => ({ name, program, code: completion ?? undefined }));
  const { kind, account } = outcomeOf(expected, report);
  const diagnosis = kind !== "success" && report.diagnosis ? `: ${report.diagnosis}` : "";
  return {
    kind,
    account: `job ${name}(${id}) ${account}${diagnosis}`,
    job: { name, id, code: retcode ?? undefined, steps },
  };
}

function codeOf(text: string | null): number | undefined {
  const digits = /^CC (\d{4})$/.exec(text ?? "")?.[1];
  return digits === undefined ? undefined : Number(digits);
}

const abendOf = (text: string | null): string | undefined => /^ABEND ?(S[0-9A-F]{3}|U\d{4})$/.exec(text ?? "")?.[1];

/** Where a job stands that has not ended. */
export function standingOf({ status, phase }: Pick<ZosJobReport, "status" | "phase">): string {
  if (status === "ACTIVE") return "running";
  const because = phase ? ` (${phase})` : "";
  return status === "INPUT" ? `waiting to run, held or without an initiator${because}` : `in no known state${because}`;
}

function outcomeOf(expected: JobExpectation, report: ZosJobReport): Outcome {
  const { status, retcode, steps, cancelled } = report;
  if (status !== "OUTPUT") {
    const fate = cancelled === true ? "was cancelled" : `may still run${cancelled ? `, since ${cancelled}` : ""}`;
    return { kind: "unknown", account: `was ${standingOf(report)}, and ${fate}` };
  }
  const [code, abend] = [codeOf(retcode), abendOf(retcode)];
  const abended = steps.find(({ completion }) => abendOf(completion));
  const ended = `ended with ${retcode ?? "no return code"}${abend && abended ? ` in step ${abended.name}` : ""}`;
  if (code === undefined && abend === undefined) {
    return { kind: BROKEN.includes(retcode ?? "") ? "broke" : "unknown", account: ended };
  }
  if (abend !== expected.abend && CANCEL_ABENDS.includes(abend ?? "")) {
    return { kind: "unknown", account: `${ended}: it was cancelled` };
  }
  const absent = expected.steps.find(({ name }) => !steps.some((step) => isNamed(step, name)));
  if (absent) {
    const known = steps.map(({ name }) => name).join(", ") || "none that z/OSMF tells of";
    return { kind: "unknown", account: `${ended}, but has no step ${absent.name}. Its steps: ${known}` };
  }
  // With JOBRC=LASTRC or STEP, the job's code does not tell of every step.
  const actual = abend ?? abendOf(abended?.completion ?? null);
  if (actual !== expected.abend) {
    const hidden = abend === undefined && abended ? `, after ${abended.completion} in step ${abended.name}` : "";
    const account = `${ended}${hidden}${expected.abend ? `, and not with ABEND ${expected.abend}` : ""}`;
    return { kind: actual === undefined && (code ?? 0) <= expected.maxcc ? "broke" : "failure", account };
  }
  const faults = [...steps.flatMap((step) => stepFaults(step, expected)), ...jobFaults(code, steps, expected)];
  const [first] = faults.toSorted((a, b) => Number(b.kind === "unknown") - Number(a.kind === "unknown"));
  if (!first) return { kind: "success", account: ended };
  return { kind: first.kind, account: `${ended}: ${faults.map(({ account }) => account).join("; ")}` };
}

/** A job's step stands for all the steps of its procedure. */
const isNamed = (step: ZosStep, name: string): boolean => step.name === name || step.name.startsWith(`${name}.`);

/** The job's code is as a rule that of a step, and has then been judged there. */
function jobFaults(code: number | undefined, steps: ZosStep[], { maxcc }: JobExpectation): Outcome[] {
  if (code === undefined || code <= maxcc || steps.some(({ completion }) => codeOf(completion) === code)) return [];
  return [{ kind: "failure", account: `that is above maxcc ${maxcc}` }];
}

function stepFaults(step: ZosStep, job: JobExpectation): Outcome[] {
  const named = job.steps.filter(({ name }) => isNamed(step, name));
  const exact = named.filter(({ name }) => name === step.name);
  const expectations: Partial<StepExpectation>[] = exact.length > 0 ? exact : named.length > 0 ? named : [{}];
  const { completion } = step;
  const code = codeOf(completion);
  return expectations.flatMap(({ name, cc, flushed, maxcc = job.maxcc }): Outcome[] => {
    const fault = (kind: Outcome["kind"], what: string): Outcome[] => [{ kind, account: `step ${step.name} ${what}` }];
    if (NOT_RUN.test(completion ?? "")) return name === undefined || flushed ? [] : fault("broke", "did not run");
    if (code === undefined && abendOf(completion) === undefined) {
      return name === undefined && completion === null ? [] : fault("unknown", `has ${completion ?? "no code"}`);
    }
    if (flushed) return fault("broke", `ran, with ${completion}`);
    if (code === undefined) {
      const isExpected = abendOf(completion) === job.abend && (name === undefined || flushed === false);
      return isExpected ? [] : fault("failure", `has ${completion}`);
    }
    if (cc === undefined) return code > maxcc ? fault("failure", `has ${completion}, above maxcc ${maxcc}`) : [];
    return code === cc ? [] : fault(code > cc ? "failure" : "broke", `has ${completion}, and not ${cc}`);
  });
}
