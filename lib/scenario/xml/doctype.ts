import type { Located, Problems } from "../problems.ts";
import type { Entities } from "./entities.ts";

const MISCELLANY = /\s+|<!--.*?-->|<\?.*?\?>/sy;
const DOCTYPE = /<!DOCTYPE\s+[^\s[>]+\s*((?:SYSTEM|PUBLIC)(?:\s*(?:"[^"]*"|'[^']*')){1,2}\s*)?([[>])/y;
const DECLARATION = /<!(ENTITY|ATTLIST|ELEMENT|NOTATION)\s([^"'<>]*(?:(?:"[^"]*"|'[^']*')[^"'<>]*){0,1000})>/y;
const INTERNAL_ENTITY = /^([^\s%"']+)\s+(?:"([^"]*)"|'([^']*)')$/;

/** Declares the DTD's entities, and gives the offset at which the prolog ends. */
export function readProlog(text: string, entities: Entities, problems: Problems): number {
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  };
  const skipMiscellany = (): Located => {
    while (take(MISCELLANY));
    return { offset };
  };

  const start = skipMiscellany();
  const [, external, opening] = take(DOCTYPE) ?? [];
  if (external) problems.error(start, "An external DTD is not read", "Declare the entities inside the DOCTYPE.");
  if (opening !== "[") return offset;
  for (let at = skipMiscellany(); !take(/\]\s*>/y); at = skipMiscellany()) {
    const [, keyword, body = ""] = take(DECLARATION) ?? [];
    if (keyword === "ENTITY") declareEntity(body.trim(), at, entities, problems);
    else if (keyword === "ATTLIST" && /["']/.test(body)) {
      problems.error(at, "Default values in an ATTLIST are not supported", "Write the attribute on each element.");
    } else if (!keyword) {
      if (!take(/%[^\s;]+;/y))
        problems.abandon(at, "The DOCTYPE is not well-formed", 'Expected <!ENTITY name "value"> or ]>.');
      refuseParameterEntity(at, problems);
    }
  }
  return offset;
}

function declareEntity(body: string, at: Located, entities: Entities, problems: Problems): void {
  const [, name, doubleQuoted, singleQuoted] = INTERNAL_ENTITY.exec(body) ?? [];
  const value = doubleQuoted ?? singleQuoted ?? "";
  const external = /^(\S+)\s+(?:SYSTEM|PUBLIC)\b/.exec(body)?.[1];
  if (body.startsWith("%") || /%[A-Za-z_][\w.-]*;/.test(value)) refuseParameterEntity(at, problems);
  else if (name) entities.declare(name, value, at);
  else if (external) problems.error(at, `The external entity "${external}" is not read`, "Give its value in quotes.");
  else problems.error(at, "The entity declaration is not well-formed", 'Write <!ENTITY name "value">.');
}

function refuseParameterEntity(at: Located, problems: Problems): void {
  problems.error(at, "Parameter entities are not supported", 'Use <!ENTITY name "value"> and &name;.');
}
