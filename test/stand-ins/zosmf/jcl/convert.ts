import { isName, linesOf } from "../data-sets.ts";
import { JclError, lacks } from "../endings.ts";
import { allowOnly, definitionOf } from "./dd.ts";
import { operandsWith, statementsOf, subparameters, unquoted } from "./statements.ts";

const MAX_PARM = 100;
const JOB_KEYWORDS = ["CLASS", "MSGCLASS", "MSGLEVEL", "NOTIFY", "REGION", "TIME", "TYPRUN", "USER", "COND"];
const EXEC_KEYWORDS = ["PGM", "PARM", "COND", "REGION", "TIME", "DYNAMNBR"];
const LACKING = /^(IF|ELSE|ENDIF|INCLUDE|JCLLIB|OUTPUT|PROC|PEND|CNTL|ENDCNTL|COMMAND|XMIT|SCHEDULE|NOTIFY)$/;

const valuesOf = (keywords) => Object.fromEntries(Object.entries(keywords).map(([name, one]) => [name, unquoted(one)]));

function conditionOf(text) {
  const items = /^\(\d/.test(text) ? [text] : subparameters(text).filter(Boolean);
  const isMode = (item) => item === "EVEN" || item === "ONLY";
  const tests = items
    .filter((item) => !isMode(item))
    .map((item) => {
      const [, code, operator, step] = /^\((\d{1,4}),(GT|GE|EQ|NE|LT|LE)(?:,(.+))?\)$/.exec(item) ?? [];
      if (!operator) throw new JclError("IEF645I INVALID PARAMETER IN THE COND FIELD");
      return { code: Number(code), operator, step };
    });
  return { tests, afterAbend: items.find(isMode) };
}

function stepOf(names, keywords, earlier) {
  allowOnly(keywords, EXEC_KEYWORDS, "EXEC");
  if (keywords.PGM.startsWith("*.")) throw lacks(`THE BACKWARD REFERENCE ${keywords.PGM}`);
  if (!isName(keywords.PGM)) throw new JclError("IEF642I INVALID NAME IN THE PGM FIELD");
  const { PARM = "" } = keywords;
  const parm = (PARM[0] === "(" ? PARM.slice(1, -1) : unquoted(PARM)).replaceAll("&&", "&");
  if (parm.length > MAX_PARM) throw new JclError("IEF642I EXCESSIVE PARAMETER LENGTH IN THE PARM FIELD");
  const condition = conditionOf(keywords.COND);
  for (const test of condition.tests.filter(({ step }) => step)) {
    const wanted = names.procstep && !test.step.includes(".") ? `${names.stepname}.${test.step}` : test.step;
    test.index = earlier.findLastIndex((one) => [one.stepname, one.procstep].filter(Boolean).join(".") === wanted);
    if (test.index < 0) throw new JclError("IEF645I INVALID REFERBACK IN THE COND FIELD");
  }
  return { ...names, program: keywords.PGM, parm, condition, dds: new Map() };
}

function call(plan, stepname, { positional, keywords }, scope) {
  if (scope.caller) throw lacks("NESTED PROCEDURES");
  const { PROC = positional[0], ...given } = keywords;
  const text = scope.procedures[PROC];
  if (!text) throw new JclError(`IEFC612I PROCEDURE ${PROC} WAS NOT FOUND`);
  const whole = Object.keys(given).find((keyword) => keyword === "PARM" || keyword === "COND");
  if (whole) throw lacks(`${whole} FOR A WHOLE PROCEDURE: NAME A STEP, AS IN ${whole}.STEP`);
  const [header, ...body] = statementsOf(linesOf(text));
  const defaults = operandsWith(header.operands, scope.symbols).keywords;
  const symbols = { ...scope.symbols, ...valuesOf(defaults), ...valuesOf(given) };
  const first = plan.steps.length;
  read(plan, body, { ...scope, symbols, caller: { stepname, given } });
  return plan.steps.slice(first);
}

function overridesFor(procstep, given) {
  const own = Object.entries(given).filter(([keyword]) => keyword.endsWith(`.${procstep}`));
  return Object.fromEntries(own.map(([keyword, value]) => [keyword.split(".")[0], value]));
}

/** Where a named DD goes. After a procedure's call it replaces the procedure's own, whole. */
function concatenationFor(plan, name, latest) {
  const [ddname, procstep] = name.split(".").reverse();
  const concatenation = [];
  if (!latest) {
    if (name !== "JOBLIB") throw new JclError("IEFC019I MISPLACED DD STATEMENT");
    plan.joblib = concatenation;
    return concatenation;
  }
  const step = procstep ? latest.find((one) => one.procstep === procstep) : latest[0];
  if (!step) throw new JclError(`IEFC611I OVERRIDDEN STEP NOT FOUND IN PROCEDURE: ${procstep}`);
  if (step.dds.has(ddname) && !step.procstep) throw lacks(`A SECOND DD NAMED ${ddname} IN ONE STEP`);
  step.dds.set(ddname, concatenation);
  return concatenation;
}

function read(plan, statements, scope) {
  let latest;
  let concatenation;
  for (const { name, operation, operands, data } of statements) {
    if (LACKING.test(operation)) throw lacks(`THE ${operation} STATEMENT`);
    if (name && !name.split(".").every(isName)) throw new JclError(`IEFC662I INVALID LABEL ${name}`);
    const parameters = operandsWith(operands, scope.symbols);
    const { keywords } = parameters;
    if (operation === "SET") {
      for (const [symbol, value] of Object.entries(valuesOf(keywords))) {
        scope.symbols[symbol] = value;
        if (scope.exports.has(symbol) || scope.exports.has("*")) scope.exported[symbol] = value;
      }
    } else if (operation === "EXPORT") {
      for (const symbol of subparameters(keywords.SYMLIST)) scope.exports.add(symbol);
    } else if (operation === "EXEC" && keywords.PGM) {
      const { stepname, given = {} } = scope.caller ?? {};
      const names = scope.caller ? { stepname, procstep: name } : { stepname: name };
      latest = [stepOf(names, { ...keywords, ...overridesFor(name, given) }, plan.steps)];
      plan.steps.push(...latest);
      concatenation = undefined;
    } else if (operation === "EXEC") {
      latest = call(plan, name, parameters, scope);
      concatenation = undefined;
    } else if (operation === "DD") {
      if (name) concatenation = concatenationFor(plan, name, latest);
      if (!concatenation) throw new JclError("IEFC019I MISPLACED DD STATEMENT");
      concatenation.push(definitionOf(parameters, data, scope.exported));
    } else {
      throw operation === "JOB" ? lacks("A SECOND JOB") : new JclError("IEFC605I UNIDENTIFIED OPERATION FIELD");
    }
  }
}

/** The converter: cards to a plan of steps, or a JclError. Symbols from the submitter count as exported. */
export function convert(cards, { owner, symbols: given, procedures }) {
  const [card, ...statements] = statementsOf(cards);
  if (!isName(card.name)) throw new JclError(`IEFC662I INVALID LABEL ${card.name}`);
  const { keywords } = operandsWith(card.operands, { SYSUID: owner });
  allowOnly(keywords, JOB_KEYWORDS, "JOB");
  if (keywords.TYPRUN && keywords.TYPRUN !== "HOLD") throw lacks(`TYPRUN=${keywords.TYPRUN}`);
  const plan = { keywords, condition: conditionOf(keywords.COND), steps: [] };
  const symbols = { ...given, SYSUID: owner };
  read(plan, statements, { symbols, exported: { ...symbols }, exports: new Set(), procedures });
  if (!plan.steps.length) throw new JclError("IEFC607I JOB HAS NO STEPS");
  return plan;
}
