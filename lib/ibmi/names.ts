/** Of a library, file, member, program or other object. In any letter case, as CL takes it. */
const NAME_PATTERN = String.raw`[A-Za-z$#@][\w$#@.]{0,9}`;
export const NAME = new RegExp(`^${NAME_PATTERN}$`);
export const QUALIFIED_NAME = new RegExp(`^(${NAME_PATTERN}/)?${NAME_PATTERN}$`);
export const NAME_HINT = "a name of at most 10 letters, digits, dots and $ # @ _";
export const QUALIFIED_NAME_HINT = "NAME or LIBRARY/NAME, with at most 10 characters a part";
export const MEMBER_HINT = "Write it as LIBRARY/FILE(MEMBER), or LIBRARY/FILE for the first member.";

/** The user part of a library list holds no more. */
export const MAX_LIBRARIES = 250;

/** number/user/name */
export const JOB_NAME = new RegExp(`\\d{6}/${NAME_PATTERN}/${NAME_PATTERN}`);

export interface Member {
  library: string;
  file: string;
  /** Absent for the first. */
  member?: string;
}

const MEMBER = new RegExp(`^(${NAME_PATTERN})/(${NAME_PATTERN})(?:\\((${NAME_PATTERN})\\))?$`);

/** LIB/FILE(MEMBER), or LIB/FILE. */
export function memberNamed(dataset: string): Member | undefined {
  const [, library, file, member] = MEMBER.exec(dataset.toUpperCase()) ?? [];
  return library && file ? { library, file, member } : undefined;
}
