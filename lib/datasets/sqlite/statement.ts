import { type Dialect, nameIn, tokensOf } from "../sql.ts";

/** Functions that reach files, run further SQL, or change what later queries on the connection answer. */
const REFUSED_FUNCTION = new RegExp(
  `^(${[
    "load_extension|readfile|writefile|eval|blobfromfile|blobtofile|xb_loadxml|xb_storexml",
    "(import|export|sqlproc_|storedproc_|ogr_|gdal_)\\w+",
    "proj_setdatabasepath|setdecimalprecision|(enable|disable)\\w+|bufferoptions_set\\w+",
  ].join("|")})$`,
);

export const SQLITE: Dialect = {
  token: /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+/,
  nestsComments: false,
  refuses: ([word = "", next]) => next === "(" && REFUSED_FUNCTION.test(nameIn(word)),
};

/** SQLite takes a name in double quotes for text where no column has it. In backquotes it is always a name. */
export function withStrictNames(sql: string): string {
  const strict = (token: string): string =>
    token.startsWith('"') ? `\`${token.slice(1, -1).replaceAll('""', '"').replaceAll("`", "``")}\`` : token;
  return tokensOf(sql, SQLITE).map(strict).join("");
}

export function namesIn(sql: string): string[] {
  return tokensOf(sql, SQLITE).map(nameIn);
}
