import { isDataSetName, MAX_DATA_SET_NAME } from "../zos/names.ts";
import { connectionOf, type Field } from "./fields.ts";
import { isJcl, statementsOf } from "./jcl.ts";
import { literally, type NameKind, type Renaming, type Use, usesOf } from "./places.ts";
import type { Traced } from "./traced.ts";

const LETTER = String.raw`[\w$#@{}&-]`;
const IN_JCL = [
  String.raw`\b(?:DSN|DSNAME|LIKE|DCB|REF)=\(?'?`,
  String.raw`\bORDER=(?:\((?:[^()]*[,\s])?)?'?`,
  // The control statements of IDCAMS and TSO.
  String.raw`^ *(?:DELETE|DEL|ALTER)[\s(-]+'?`,
  String.raw`\b(?:NAME|NEWNAME|(?:IN|OUT)?DATASET|IDS|ODS|DA|DSN|DSNAME|ENTRIES|ENT|LEVEL|LVL|LIB|LIBRARY)\( *'?`,
].join("|");

export const DATA_SET: NameKind = {
  noun: "data set prefix",
  hint: "whole qualifiers of at most 8 characters, such as TEST.BILLING",
  isValid: (name) => isDataSetName(name.toUpperCase()),
  ignoresCase: true,
  isJoined: (before, after) => before === "." || /[\w$#@-]/.test(before + after),
  usesIn(field, renaming): Use[] {
    if (!isJcl(field))
      return namesDataSets(field) ? after(String.raw`(?:^|,)\s*(?:(?://)?')?`, field.value, renaming) : [];
    return after(IN_JCL, statementsOf(field), renaming);
  },
};

/** Without a connection, a dataset is a file. */
function namesDataSets({ element, name, value }: Field): boolean {
  const isName = /^(dataset|member|libraries)$/.test(name);
  return isName && connectionOf(element) !== undefined && !/\w\//.test(value.text);
}

function after(lead: string, value: Traced, { from, to }: Renaming): Use[] {
  const old = literally(from);
  return usesOf(value, value.text, `${old}(?<=(?:${lead})${old})(?!${LETTER})`, "im").map(({ name, index }) => {
    const renamed = to + /^[\w$#@.-]*/.exec(value.text.slice(index + from.length))?.[0];
    const isLong = renamed.length > MAX_DATA_SET_NAME;
    return { name, fault: isLong ? `${renamed} is longer than ${MAX_DATA_SET_NAME} characters` : undefined };
  });
}
