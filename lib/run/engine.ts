import type { Sandbox } from "../checks/expressions/sandbox.ts";
import type { Config } from "../config/schema.ts";
import type { FileMarks } from "../history/inputs.ts";
import type { RefuseAddress } from "./bucket-sources.ts";
import type { Plan } from "./plan.ts";
import type { Hosts, Objects, Records } from "./ports.ts";
import type { RunSummary, TestResult } from "./result.ts";
import type { EarlyEnd, RunRecord } from "./run-records.ts";

/** All that an execution carries. The plan and the results are in the stores. */
export interface Cursor {
  runId: string;
  /** The state machine chooses its next state by this. */
  next: "prepare" | "queue" | "wait" | "send" | "poll" | "observe" | "hand over" | "publish";
  /** Into the plan's steps. */
  step: number;
  /** How long the coming Wait state lasts. */
  seconds: number;
  /** The items of the coming Map state. */
  lanes: number[];
  /** Which of the run's executions this is, from 0. */
  part: number;
  /** An estimate of this execution's history. */
  events: number;
  /** What the next execution does first. */
  resume?: Cursor["next"];
  /** The run has ended early, and this execution runs only the closing steps that it owes. */
  unwinding?: true;
}

export interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
}

export interface Executions {
  /** Starts the execution named by the cursor's run and part, unless it has been started. */
  launch(cursor: Cursor): Promise<void>;
  /** Why nothing will ever move this run on, or undefined while something may. */
  abandoned(run: RunRecord): Promise<EarlyEnd | undefined>;
  /** False where no execution can be started for this run's closing steps. */
  canResume?(run: RunRecord): boolean;
}

export interface Stores {
  objects: Objects;
  records: Records;
}

export interface Engine extends Stores {
  /** Empty in a local run that has no assay.config.json. */
  config: Partial<Config>;
  hosts: Hosts;
  executions: Executions;
  clock: Clock;
  /** Absent in a local run, which reads whatever its user may. */
  refuseAddress?: RefuseAddress;
  /** Evaluates expressions, in place of the one that is bundled with the engine. */
  sandbox?: Sandbox;
  /** Told of progress as it happens, sometimes twice. */
  listener?: { activity(text: string): void; testEnded(test: TestResult): void };
  /** The state of the files of a run that works in place. */
  marksInPlace?(run: RunSummary, plan: Plan): FileMarks | undefined;
  /** Called at least once for every run that finishes. */
  announce?(run: RunSummary): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
};

export const timeOf = (clock: Clock): string => new Date(clock.now()).toISOString();
