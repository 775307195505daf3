import { InputError } from "../errors.ts";
import { type CountedMessage, MESSAGE_TYPES, type Message } from "./messages.ts";
import type { Row } from "./session.ts";

const MAX_KINDS_OF_MESSAGE = 500;
const MAX_TEXT_LENGTH = 200;

export interface JobLog {
  messages: Message[];
  /** For people, and for checks of the log. */
  lines: string[];
}

/** From rows of JOBLOG_INFO. */
export function jobLogOfRows(rows: Row[]): JobLog {
  const messages = rows.map(messageOfRow);
  const lines = messages.flatMap(({ id, type, severity, program, text }, at) => {
    const { MESSAGE_TIMESTAMP: time, MESSAGE_SECOND_LEVEL_TEXT: help } = rows[at] as Row;
    const heading = [(id || "*NONE").padEnd(7), type.padEnd(13), String(severity).padStart(2, "0"), time];
    const paragraphs = (help ?? "").split(/&[NPB] /).filter((paragraph) => paragraph.trim());
    return [[...heading, program.padEnd(10), text].join("  "), ...paragraphs.map((each) => `    ${each.trim()}`)];
  });
  return { messages, lines };
}

function messageOfRow(row: Row): Message {
  if (row.SEVERITY === undefined || !row.MESSAGE_TYPE) {
    throw new InputError("the server gave its messages without a type or a severity");
  }
  const text = (column: string): string => row[column]?.trim() ?? "";
  return {
    id: text("MESSAGE_ID"),
    type: text("MESSAGE_TYPE"),
    severity: Number(row.SEVERITY),
    program: text("FROM_PROGRAM"),
    toProgram: text("TO_PROGRAM"),
    text: text("MESSAGE_TEXT"),
  };
}

const STARTS_MESSAGE = /^ {0,2}([^\s\d]\S\S[\dA-F]{4}|\*NONE) /;
/** After the id: the type, the severity if it has one, the date, the time, and both programs with their places. */
const HEADING = /^ *(\S+) +(\D+?) +(?:(\d\d) +)?\d\S{4,9} +\d\d\D\d\d\D\d\d\S* +(\S.*)$/;
const LABELLED = /^ {20,}([A-Z][A-Za-z ]*?) (?: ?\.)+ : +(.*)$/;
const INDENTED = /^ {20,}\S/;

/** From the lines of QPJOBLOG. A message that cannot be understood is refused, since it may be the one that matters. */
export function jobLogOfPrint(lines: string[]): JobLog {
  const messages: Message[] = [];
  let label = "";
  for (const [index, line] of lines.entries()) {
    const message = messages.at(-1);
    if (STARTS_MESSAGE.test(line)) {
      messages.push(messageOfHeading(line, index + 1));
      label = "";
    } else if (message && INDENTED.test(line)) {
      const [, name = label, text = line] = LABELLED.exec(line) ?? [];
      label = name;
      if (label === "Message") message.text = `${message.text} ${text.trim()}`.trim();
    }
  }
  return { messages, lines };
}

function messageOfHeading(line: string, number: number): Message {
  const [, id = "", printedType = "", severity, rest = ""] = HEADING.exec(line) ?? [];
  const type = Object.entries(MESSAGE_TYPES).find(([word]) => word.toLowerCase() === printedType.toLowerCase())?.[1];
  if (!type || (severity === undefined && id !== "*NONE")) {
    throw new InputError(`line ${number} of QPJOBLOG is not a message as it is printed in English: ${line.trim()}`);
  }
  // The sender's name, its library if it has one, and an instruction come before the receiver.
  const [program = "", ...others] = rest.split(/ +/);
  const toProgram =
    others[others.slice(0, -2).findLastIndex((word) => /^([\dA-F]{4,8}|\*STMT|\*N)$/.test(word)) + 1] ?? "";
  return { id: id === "*NONE" ? "" : id, type, severity: Number(severity ?? 0), program, toProgram, text: "" };
}

/** From the message that closes a job's log. Absent while the log is not whole. */
export function endCodeOf({ messages }: JobLog): number | undefined {
  const code = /end code (\d+)/.exec(messages.findLast(({ id }) => id === "CPF1164")?.text ?? "")?.[1];
  return code === undefined ? undefined : Number(code);
}

export function severeMessages({ messages }: JobLog, maxSeverity: number): CountedMessage[] {
  const kinds = new Map<string, CountedMessage>();
  for (const message of messages.filter(({ severity }) => severity > maxSeverity)) {
    const key = [message.id, message.type, message.severity, message.program].join();
    const kind = kinds.get(key) ?? { ...message, text: message.text.slice(0, MAX_TEXT_LENGTH), count: 0 };
    kind.count++;
    kinds.set(key, kind);
  }
  if (kinds.size <= MAX_KINDS_OF_MESSAGE) return [...kinds.values()];
  throw new InputError(`it holds more than ${MAX_KINDS_OF_MESSAGE} kinds of severe message`);
}
