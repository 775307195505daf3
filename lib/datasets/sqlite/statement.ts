import { InputError } from "../../errors.ts";

const TOKEN =
  /\s+|--.*|\/\*[\s\S]*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|[\s\S]/g;

/** Functions that reach files, run further SQL, or change what later queries on the connection answer. */
const REFUSED_FUNCTION = new RegExp(
  `^(${[
    "load_extension|readfile|writefile|eval|blobfromfile|blobtofile|xb_loadxml|xb_storexml",
    "(import|export|sqlproc_|storedproc_|ogr_|gdal_)\\w+",
    "proj_setdatabasepath|setdecimalprecision|(enable|disable)\\w+|bufferoptions_set\\w+",
  ].join("|")})$`,
);

export interface Statement {
  sql: string;
  /** Every word and quoted name in it, in lower case. */
  names: string[];
}

/** The one SELECT in a dbrequest, in a form that can stand in brackets. */
export function selectStatementOf(request: string): Statement {
  const [directive = "", delimiter = ";"] = /^\s*FME_SQL_DELIMITER\s+(\S)/i.exec(request) ?? [];
  const tokens = tokensOf(request.slice(directive.length));
  while (tokens.length > 0 && [" ", ";", delimiter].includes(tokens.at(-1) as string)) tokens.pop();
  const words = tokens.filter((token) => token !== " ");

  if (!/^(select|with)$/i.test(words[0] ?? "")) {
    throw new InputError(`the query must be one SELECT or WITH statement, and not ${words[0] ?? "empty"}`);
  }
  let depth = 0;
  for (const [index, word] of words.entries()) {
    if (word === ";") throw new InputError("the query must be one statement, but has more after a semicolon");
    if (/^['"`[]$/.test(word)) throw new InputError(`the query has a ${word} that is never closed`);
    if (word === "(") depth++;
    if (word === ")" && --depth < 0) break;
    if (words[index + 1] === "(" && REFUSED_FUNCTION.test(nameIn(word))) {
      throw new InputError(`the query may not call ${word}(): a check only reads its own database`);
    }
  }
  if (depth !== 0) throw new InputError("the query's brackets do not pair up");
  return { sql: tokens.join(""), names: words.map(nameIn) };
}

export function namesIn(sql: string): string[] {
  return tokensOf(sql).map(nameIn);
}

/** Comments and runs of white space each become one space. */
function tokensOf(sql: string): string[] {
  return (sql.match(TOKEN) ?? []).map((token) => (/^(\s|--|\/\*)/.test(token) ? " " : token));
}

function nameIn(token: string): string {
  const quote = token[0] as string;
  return (/^['"`[]/.test(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token).toLowerCase();
}
