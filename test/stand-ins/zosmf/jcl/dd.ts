import { isDataSetName, isName, splitName } from "../data-sets.ts";
import { JclError, lacks } from "../endings.ts";
import { parametersOf, subparameters, substituted, unquoted } from "./statements.ts";

const FORMAT = ["RECFM", "LRECL", "BLKSIZE", "DSORG"];
const KEYWORDS = ["DSN", "DSNAME", "DISP", "SYSOUT", "DCB", "DLM", "SYMBOLS", "DSNTYPE", "SPACE", ...FORMAT];
/** They place or limit data, and change nothing that a program sees. */
const WITHOUT_EFFECT = ["UNIT", "VOL", "VOLUME", "STORCLAS", "MGMTCLAS", "OUTLIM", "HOLD", "AVGREC", "BUFNO"];

export function allowOnly(keywords, allowed, where) {
  const other = Object.keys(keywords).find((keyword) => !allowed.includes(keyword));
  if (other && other !== other.toUpperCase()) throw new JclError(`IEFC630I UNIDENTIFIED KEYWORD ${other}`);
  if (other) throw lacks(`THE KEYWORD ${other} OF ${where}`);
}

function formatOf(keywords) {
  const dcb = parametersOf(subparameters(keywords.DCB));
  if (dcb.positional.length) throw lacks(`DCB=${dcb.positional[0]}`);
  allowOnly(dcb.keywords, [...FORMAT, "BUFNO"], "DCB");
  const { RECFM, LRECL, BLKSIZE, DSORG } = { ...dcb.keywords, ...keywords };
  if (RECFM && !/^([FV]B?A?|U)$/.test(RECFM)) throw lacks(`RECFM=${RECFM}`);
  const hasDirectory = subparameters(subparameters(keywords.SPACE)[1])[2] || /LIBRARY|PDS/.test(keywords.DSNTYPE);
  return {
    recfm: RECFM,
    lrecl: Number(LRECL) || undefined,
    blksize: Number(BLKSIZE) || undefined,
    dsorg: DSORG ?? (hasDirectory ? "PO" : "PS"),
  };
}

function nameOf(text) {
  if (text === undefined) return { isTemporary: true };
  if (text.startsWith("*.")) throw lacks(`THE BACKWARD REFERENCE ${text}`);
  const { dsname, member } = splitName(unquoted(text));
  if (/^[-+]?\d+$/.test(member)) throw lacks(`GENERATION DATA GROUPS: ${text}`);
  const isTemporary = dsname[0] === "&" && isName(dsname.replace(/^&&?/, ""));
  if (!isTemporary && dsname.includes("&")) throw new JclError("IEFC627I INCORRECT USE OF AMPERSAND IN THE DSN FIELD");
  if (!(isTemporary || isDataSetName(dsname)) || !(member === undefined || isName(member))) {
    throw new JclError(`IEF642I INVALID NAME IN THE DSNAME FIELD: ${text}`);
  }
  return { dsname: dsname.replace(/^&+/, "&&"), member, isTemporary };
}

function dispositionOf(text) {
  const [status, normal, abnormal] = subparameters(text).map((word) => word || undefined);
  const ends = "|KEEP|CATLG|DELETE";
  if (!new RegExp(`^(|NEW|OLD|SHR|MOD),(${ends}|PASS),(${ends})$`).test([status, normal, abnormal].join())) {
    throw /UNCATLG/.test(text)
      ? lacks("DISP=UNCATLG")
      : new JclError("IEF643I UNIDENTIFIED PARAMETER IN THE DISP FIELD");
  }
  return { status: status ?? "NEW", normal, abnormal };
}

/** What one DD statement asks for: instream `data`, `isDummy`, a `sysout` class, or a data set. */
export function definitionOf({ positional, keywords }, data, exported) {
  allowOnly(keywords, [...KEYWORDS, ...WITHOUT_EFFECT], "DD");
  const other = positional.find((word) => !["*", "DATA", "DUMMY"].includes(word));
  if (other) throw new JclError(`IEFC006I POSITIONAL PARAMETER ${other} IS NOT VALID ON THE DD STATEMENT`);
  const format = formatOf(keywords);
  const dsn = keywords.DSN ?? keywords.DSNAME;
  if (data) return { data: keywords.SYMBOLS ? data.map((card) => substituted(card, exported)) : data };
  if (positional.includes("DUMMY") || dsn === "NULLFILE") return { isDummy: true, format };
  if (keywords.SYSOUT === undefined) return { ...nameOf(dsn), ...dispositionOf(keywords.DISP), format };
  if (!/^[*A-Z0-9]$/.test(keywords.SYSOUT)) throw lacks(`SYSOUT=${keywords.SYSOUT}`);
  return { sysout: keywords.SYSOUT, format };
}
