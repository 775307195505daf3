import type { CompareCheck, CompareResult } from "../compare/model.ts";
import type { ReportCheck, ReportResult } from "../report/model.ts";
import type { RulesCheck, RulesResult } from "../rules/model.ts";

export type WholeCheck = RulesCheck | CompareCheck | ReportCheck;
export type WholeResult = RulesResult | CompareResult | ReportResult;
