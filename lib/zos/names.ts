export const CARD_COLUMNS = 80;
export const MAX_DATA_SET_NAME = 44;

const NAME = "[A-Z@#$][A-Z0-9@#$]{0,7}";
const QUALIFIER = "[A-Z@#$][A-Z0-9@#$-]{0,7}";
const JCL_NAME = new RegExp(`^${NAME}$`);
const DATA_SET = new RegExp(String.raw`^${QUALIFIER}(\.${QUALIFIER})*$`);

export const DATA_SET_HINT =
  "Write it as HLQ.NAME, HLQ.LIBRARY(MEMBER) or HLQ.GROUP(0), with at most 8 characters a part.";

/** Of a job, a step, a DD, a member or a symbol. */
export const isJclName = (text: string): boolean => JCL_NAME.test(text);

export const isDataSetName = (text: string): boolean => text.length <= MAX_DATA_SET_NAME && DATA_SET.test(text);

/** A job's step, or STEP.PROCSTEP. */
export function isStepName(text: string): boolean {
  const parts = text.split(".");
  return parts.length <= 2 && parts.every(isJclName);
}

export interface DataSetName {
  name: string;
  member?: string;
  /** Of a generation data group: 0 is the newest, -1 the one before. */
  generation?: number;
}

/** In any letter case, with or without TSO's quotes. Undefined where it is no such name. */
export function dataSetNamed(written: string): DataSetName | undefined {
  const bare = written.replace(/^(?:\/\/)?'(.*)'$/, "$1").replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const [, name = "", inBrackets] = /^([^()]*)(?:\(([^()]*)\))?$/.exec(bare) ?? [];
  if (!isDataSetName(name)) return undefined;
  if (inBrackets === undefined) return { name };
  if (/^(0|-\d{1,3})$/.test(inBrackets)) return { name, generation: Number(inBrackets) };
  return isJclName(inBrackets) ? { name, member: inBrackets } : undefined;
}

/** The library whose members' names LIBRARY(*) stands for. */
export function libraryListed(written: string): string | undefined {
  const bare = written.replace("(*)", "");
  const library = bare === written ? undefined : dataSetNamed(bare);
  return library && spelt(library) === library.name ? library.name : undefined;
}

export function spelt({ name, member, generation }: DataSetName): string {
  const inBrackets = member ?? generation;
  return inBrackets === undefined ? name : `${name}(${inBrackets})`;
}
