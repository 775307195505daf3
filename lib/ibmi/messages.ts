/** As JOBLOG_INFO names them, by the words of a printed job log. */
export const MESSAGE_TYPES = {
  Command: "COMMAND",
  Completion: "COMPLETION",
  Diagnostic: "DIAGNOSTIC",
  Escape: "ESCAPE",
  Information: "INFORMATIONAL",
  Inquiry: "INQUIRY",
  Notify: "NOTIFY",
  Reply: "REPLY",
  Request: "REQUEST",
  Scope: "SCOPE",
  "Sender Copy": "SENDER",
} as const;

export interface Message {
  /** Empty for a message that has only text. */
  id: string;
  type: string;
  severity: number;
  /** The one that sent it. */
  program: string;
  toProgram: string;
  text: string;
}

/** The first of its id, type, severity and program. */
export type CountedMessage = Message & { count: number };

/** Excepts the messages that fit all that it names. In upper case. */
export interface MessageException {
  id?: string;
  type?: string;
  program?: string;
}

const TYPES = Object.values(MESSAGE_TYPES);

/** The form of each part, and that in words. */
export const EXCEPTION_PARTS: Record<keyof MessageException, [RegExp, string]> = {
  id: [/^([A-Z][A-Z\d]{2}[\dA-F]{4}|[A-Z][A-Z\d]{0,5}\*)$/i, "an id such as CPF2105, or a generic one such as CPF21*"],
  type: [new RegExp(`^(${TYPES.join("|")})$`, "i"), `one of ${TYPES.join(", ").toLowerCase()}`],
  program: [/^[A-Z$#@][\w$#@.]{0,9}\*?$/i, "a program's name without its library, or the start of one and *"],
};

/** An id that ends in 00 or 0000 is generic, as it is for MONMSG. */
export function isExcepted(message: Message, exceptions: MessageException[]): boolean {
  return exceptions.some(
    ({ id, type, program }) =>
      fits(message.id, id?.replace(/^(.{3})0000$|^(.{5})00$/, "$1$2*")) &&
      fits(message.type, type) &&
      fits(message.program, program),
  );
}

function fits(value: string, written: string | undefined): boolean {
  const pattern = written ?? value;
  return pattern.endsWith("*") ? value.startsWith(pattern.slice(0, -1)) : value === pattern;
}

export function describeMessage({ id, type, severity, program, text }: Message): string {
  return `${id || "a message"} (${type.toLowerCase()}, severity ${severity}, from ${program}): ${text}`;
}
