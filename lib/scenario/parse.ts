import { messageOf } from "../errors.ts";
import { buildScenario } from "./build.ts";
import { SCENARIO } from "./grammar.ts";
import type { Diagnostic, Scenario } from "./model.ts";
import { Abandoned, Problems } from "./problems.ts";
import { isRtest1, RTEST1_SCENARIO } from "./rtest1/grammar.ts";
import { translateRtest1 } from "./rtest1/translate.ts";
import { upgradedText } from "./rtest1/upgrade.ts";
import { checkStructure } from "./structure.ts";
import { Values } from "./values.ts";
import { type GivenVariables, Variables } from "./variables.ts";
import { localName, readDocument } from "./xml/document.ts";
import { checkCharacters, decodeXml } from "./xml/text.ts";

export const MAX_SCENARIO_BYTES = 8 * 1024 * 1024;

export interface ParsedScenario {
  /** Present only where no diagnostic is an error. */
  scenario?: Scenario;
  diagnostics: Diagnostic[];
  /** The root element's local name, where the XML is well-formed. */
  root?: string;
  /** For an rTest 1 scenario: gives its text in the current grammar. */
  upgraded?: () => string;
  variables?: () => Record<string, string>;
}

export function parseScenario(bytes: Uint8Array, options: { file: string } & GivenVariables): ParsedScenario {
  const tooLarge = bytes.length > MAX_SCENARIO_BYTES;
  const text = tooLarge ? "" : decodeXml(bytes);
  const problems = new Problems(options.file, text);
  let root: string | undefined;
  try {
    if (tooLarge) {
      const message = `The scenario is larger than the limit of ${MAX_SCENARIO_BYTES / 1024 / 1024} MiB`;
      problems.abandon({ offset: 0 }, message, "Split it into several scenarios.");
    }
    checkCharacters(bytes, text, problems);
    const document = readDocument(text, problems);
    root = localName(document.name);
    const needsTranslation = isRtest1(document);
    const node = checkStructure(document, needsTranslation ? RTEST1_SCENARIO : SCENARIO, problems);
    const variables = new Variables(node, options, problems);
    const values = new Values(variables, problems);
    const translated = needsTranslation && translateRtest1(node, values);
    const scenario = buildScenario(node, values);
    variables.warnOfIdle(node);
    const { diagnostics } = problems;
    if (problems.hasErrors) return { diagnostics, root };
    const upgraded = translated ? (): string => upgradedText(node, text, translated.author) : undefined;
    return { scenario, diagnostics, root, upgraded, variables: () => variables.all() };
  } catch (error) {
    if (error instanceof Abandoned) return { diagnostics: problems.diagnostics, root };
    const message = `The scenario cannot be read: ${messageOf(error)}`;
    const place = problems.placeOf({ offset: 0 });
    return {
      diagnostics: [...problems.diagnostics, { severity: "error", file: options.file, ...place, message }],
      root,
    };
  }
}
