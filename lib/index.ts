export type { ConfigInput as AssayConfig } from "./config/schema.ts";
export type { CheckResult, ProcessResult, RunResult, RunStatus, RunSummary, Status, TestResult } from "./run/result.ts";
export { FORMAT_VERSION } from "./run/result.ts";
export type { Diagnostic, Scenario } from "./scenario/model.ts";
export { type ParsedScenario, parseScenario } from "./scenario/parse.ts";
