import type { Condition, ExpressionCondition, Place } from "../scenario/model.ts";
import type { Backend } from "./call.ts";

export const RETURN_CODE = "RETURN-CODE";
export const AREA_USES = ["parameter", "eib", "twa", "container", "queue"] as const;

/** What components share. A scenario's own settings outrank its named component's, and those its system's. */
export interface System {
  backend?: Backend["kind"];
  connection?: string;
  libraries?: string[];
  copypath?: string[];
  /** Other programs that GnuCOBOL compiles. */
  sources?: string[];
  format?: "fixed" | "free";
  encoding?: string;
  procedure?: string;
  preStep?: string;
  dd?: string;
  transaction?: string;
  channel?: string;
}

export interface AreaSpec {
  name?: string;
  /** The record that describes it, where that has another name. */
  record?: string;
  copybook?: string;
  /** What follows REPLACING in a COPY statement. */
  replacing?: string;
  use?: (typeof AREA_USES)[number];
  input?: string;
  output?: string;
  type?: "bit" | "char";
  ccsid?: number;
  sysid?: string;
}

/** Where a program's areas are described. */
export interface Described {
  program: string;
  source?: string;
  areas: AreaSpec[];
  place: Place;
}

export interface ComponentProgram extends Described {
  kind: "component";
  /** Tells it from the other calls of its test. */
  key: number;
  ref?: string;
  system?: string;
  settings: System;
  /** `any` leaves it to the assertions. Absent: 0, on a back end that has one. */
  returnCode?: number | "any";
  abend?: string;
  inputs: Input[];
  pointers: PointerSpec[];
  /** Its test's. */
  stubs: StubSpec[];
  assertions: Assertion[];
}

export interface Input {
  place: Place;
  field: string;
  /** It overrides `from`. */
  value?: string;
  from?: { process: string; test?: string; field: string };
}

export interface PointerSpec {
  place: Place;
  field: string;
  /** An area's name. Absent: null. */
  to?: string;
  isAssigned?: boolean;
}

export interface StubSpec extends Described {
  ref?: string;
  answers: { returnCode: number; inputs: Input[] }[];
}

export type Assertion = FieldAssertion | BaselineAssertion;

interface AssertionBase {
  id?: string;
  label?: string;
  message?: string;
  place: Place;
}

/** With a stub and no field, it is of the number of that stub's calls. */
export interface FieldAssertion extends AssertionBase {
  field?: string;
  stub?: string;
  /** Which of the stub's calls, from 1. */
  stubCall?: number;
  condition: Condition | ExpressionCondition | "same" | "noassert";
}

export interface BaselineAssertion extends AssertionBase {
  baseline: string;
  ignore: string[];
}

/** An assertion, as one of its test's checks. */
export type CallCheck = Assertion & { kind: "call"; key: number };

/** What reports show of a call. */
export interface CallFacts {
  program: string;
  backend: Backend["kind"];
  returnCode?: number;
  abend?: string;
  /** The calls of each stubbed program. */
  stubs: Record<string, number>;
  /** A stub's are named as in RATES(1).CODE. */
  fields: FieldFacts[];
  /** How many more there are. */
  omitted?: number;
}

/** A side that has no value is absent. Null is a null pointer. */
export interface FieldFacts {
  name: string;
  in?: string | null;
  out?: string | null;
  /** The sides that show bytes in place of a value. */
  invalid?: Side[];
  /** The sides that show only the start of a value. */
  cut?: Side[];
}

export type Side = "in" | "out";

export const isActive = (assertion: Assertion): boolean =>
  !("condition" in assertion) || assertion.condition !== "noassert";
