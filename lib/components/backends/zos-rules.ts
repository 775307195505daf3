import { cardsOf, whyNoCards } from "../../zos/jcl.ts";
import { isDataSetName, isJclName } from "../../zos/names.ts";
import type { Call, ZosBackend } from "../call.ts";

const MAX_LIBRARIES = 15;
const OWN_DD = /^\/\/(STEPLIB|ASSAYIN|ASSAYOUT) /;

export function* zosFaults({ program, libraries }: Call, { procedure, preStep, dd }: ZosBackend): Generator<string> {
  if (libraries.length === 0) yield `z/OS batch needs the load library that holds ${program}`;
  if (libraries.length > MAX_LIBRARIES) yield `a call has at most ${MAX_LIBRARIES} load libraries`;
  for (const name of libraries) if (!isDataSetName(name)) yield `${JSON.stringify(name)} is not a data set's name`;
  if (procedure !== undefined && !isJclName(procedure)) yield `${JSON.stringify(procedure)} is not a procedure's name`;
  for (const [part, jcl = ""] of [
    ["pre-step", preStep],
    ["DD lines", dd],
  ]) {
    const cards = cardsOf(jcl);
    if (cards.length === 0) continue;
    if (!cards[0]?.startsWith("//")) yield `the ${part} must start with // in column 1`;
    if (cards.some((card) => /^\/\/(\S* +JOB\b.*)?$/.test(card))) yield `the ${part} cannot start or end a job`;
    // The job card comes last, so that the lines keep their numbers.
    const fault = whyNoCards([...cards, "//ASSAY JOB"].join("\n"));
    if (fault) yield `in the ${part}, ${fault}`;
  }
  if (cardsOf(preStep ?? "").some((card) => card.startsWith("//ASSAY")))
    yield "names that start with ASSAY are the driver's";
  for (const card of cardsOf(dd ?? "")) {
    if (/^\/\/(?!\*)\S* +EXEC\b/.test(card)) yield "the DD lines cannot hold a step. Move it to the pre-step";
    const own = OWN_DD.exec(card)?.[1];
    if (own) yield `the DD lines cannot name ${own}, which Assay writes`;
  }
}
