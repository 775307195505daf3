// A job log in the two forms that IBM i gives: rows of JOBLOG_INFO, and the pages of QPJOBLOG.
const PAGE_LINES = 14;
const PRINTED_TYPES = { INFORMATIONAL: "Information", SENDER: "Sender Copy" };

export const message = (id, type, severity, text, from = "POST", to = "POST") => ({
  id,
  type,
  severity,
  text,
  from,
  to,
});

export const logTable = (messages) => ({
  columns: {
    MESSAGE_ID: "VARCHAR",
    MESSAGE_TYPE: "VARCHAR",
    SEVERITY: "SMALLINT",
    MESSAGE_TIMESTAMP: "TIMESTAMP",
    FROM_PROGRAM: "VARCHAR",
    TO_PROGRAM: "VARCHAR",
    MESSAGE_TEXT: "VARGRAPHIC",
    MESSAGE_SECOND_LEVEL_TEXT: "VARGRAPHIC",
  },
  rows: messages.map(({ id, type, severity, from, to, text }) => [
    id,
    type,
    severity,
    "2026-01-31 23:59:58.123456",
    from,
    to,
    text,
    id && "&N Cause . . . . . :   It happened. &N Recovery  . . . :   Try again.",
  ]),
});

function linesOf({ id, type, severity, from, to, text }) {
  const printedType = PRINTED_TYPES[type] ?? type[0] + type.slice(1).toLowerCase();
  const place = (program, width) => `${program.padEnd(width)}${(program === "*EXT" ? "" : "QSYS").padEnd(12)}`;
  const heading = `${(id ?? "*NONE").padEnd(11)}${printedType.padEnd(24)}${(id ? String(severity).padStart(2, "0") : "").padEnd(5)}`;
  const [first, ...more] = text.match(/\S.{0,54}(?= |$)/g);
  return [
    `${heading}01/31/26  23:59:58.123456  ${place(from, 13)}${"04CC".padEnd(9)}${place(to, 12)}*STMT`,
    ...[
      `To module . . . . . . . . . :   ${to}`,
      `Message . . . . :   ${first}`,
      ...more.map((line) => `  ${line}`),
      "Cause . . . . . :   The job ending codes are: 0 - The job completed",
      "  normally. An end code 20 is worse.",
    ].map((line) => " ".repeat(37) + line),
  ];
}

/** Its pages are short, so that a heading falls within a message. */
export function printLog(job, messages) {
  const [number, user, name] = job.split("/");
  return messages
    .flatMap(linesOf)
    .flatMap((line, index) => [
      ...(index % PAGE_LINES > 0
        ? []
        : [
            ` 5770SS1 V7R5M0 220415                           Job Log                             DEV      01/31/26 23:59:59 UTC     Page ${index / PAGE_LINES + 1}`,
            `  Job name . . . . . . . . . . :   ${name}      User  . . . . . . :   ${user}     Number . . . . . . . . . . . :   ${number}`,
            "  Job description  . . . . . . :   QDFTJOBD        Library . . . . . :   QGPL",
            "MSGID      TYPE                    SEV  DATE      TIME             FROM PGM     LIBRARY     INST     TO PGM      LIBRARY     INST",
          ]),
      line,
    ]);
}
