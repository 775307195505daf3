import { NAME, NAME_HINT } from "../ibmi/names.ts";
import { COMMENT } from "../scenario/cl-text.ts";
import { connectionOf, type Field } from "./fields.ts";
import { blanked, literally, type NameKind, type Renaming, type Use, usesOf } from "./places.ts";
import { part, substituted, type Traced } from "./traced.ts";

/** Braces are those of a variable that only a run fills in. */
const LETTER = String.raw`[\w$#@.{}]`;
const KEYWORD = String.raw`(?:\w*LIBL?|DFTRDBCOL)`;
const CL_PART = new RegExp(`${COMMENT}|'(?:[^']|'')*'`, "gs");

export const LIBRARY: NameKind = {
  noun: "library",
  hint: NAME_HINT,
  isValid: (name) => NAME.test(name),
  ignoresCase: true,
  isJoined: (before, after) => /[\w$#@]/.test(before + after),
  usesIn(field, renaming): Use[] {
    const { element, name, kind, value } = field;
    const old = literally(renaming.from);
    const listed = (): Use[] => usesOf(value, value.text, String.raw`(?<![^\s,])${old}(?![^\s,])`);
    if (kind === "cl") return inCl(value, renaming);
    if (isLibraryParameter(field)) return listed();
    const connection = connectionOf(element);
    if (!connection || (renaming.typeOf(connection) ?? "ibmi") !== "ibmi") return [];
    if (kind === "sql" || name === "table") return inSql(value, renaming);
    if (name === "libraries") return listed();
    const isQualified = /^(dataset|jobdescription|jobqueue)$/.test(name);
    return isQualified ? usesOf(value, value.text, String.raw`(?<=^\s*)${old}(?=/)`) : [];
  },
};

/** A parameter of a CL command is one of its keywords. */
function isLibraryParameter({ element, name }: Field): boolean {
  const isOfCl = element.parent?.parent?.children.some((child) => child.name === "cl") === true;
  const keyword = element.attributes.get("name")?.text.trim() ?? "";
  return isOfCl && name === "value" && new RegExp(`^${KEYWORD}$`, "i").test(keyword);
}

function inCl(written: Traced, renaming: Renaming): Use[] {
  const command = substituted(written, /\+[ \t]*\n\s*|-[ \t]*\n/g, () => "");
  const old = literally(renaming.from);
  const inStrings: Use[] = [];
  const bare = command.text.replace(CL_PART, (text, index: number) => {
    if (!text.startsWith("'")) return blanked(text);
    const string = part(command, index + 1, index + text.length - 1);
    if (/\bSQL\(\s*$/i.test(command.text.slice(0, index))) {
      inStrings.push(
        ...inSql(
          substituted(string, /''/g, () => "'"),
          renaming,
        ),
      );
    } else inStrings.push(...usesOf(string, string.text, String.raw`(?<=/QSYS\.LIB/)${old}(?=\.LIB(/|$))`));
    // A variable is quoted where it stands alone, so a name in quotes is a name too.
    return NAME.test(string.text) ? ` ${string.text} ` : blanked(text);
  });
  const places = [
    `(?<!/)${old}(?=/)`,
    String.raw`${old}(?<=\b${KEYWORD}\([^()]*)`,
    String.raw`${old}(?<=(?:^|\bCMD\()\s*(?:\w+/)?\w{3,}LIB(?:LE)?\s+${old})`,
  ];
  return [...usesOf(command, bare, `(?<!${LETTER}|[&*])(?:${places.join("|")})(?!${LETTER}|[(*])`), ...inStrings];
}

function inSql(query: Traced, { from, to }: Renaming): Use[] {
  const old = literally(from);
  const code = query.text.replace(/--.*|\/\*[\s\S]*?\*\/|'[^']*'|"[^"]*"/g, (text) =>
    text === `"${from}"` ? text : blanked(text),
  );
  const fault = to.includes(".")
    ? `SQL would read ${to} as two names. Put the old name in double quotes first`
    : undefined;
  const plain = usesOf(query, code, String.raw`(?<!${LETTER}|["/])${old}(?=\s*[./])`).map((use) => ({ ...use, fault }));
  return [...(from.includes(".") ? [] : plain), ...usesOf(query, code, String.raw`(?<=(?<![./])")${old}(?="\s*[./])`)];
}
