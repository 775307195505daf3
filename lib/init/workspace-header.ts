import { readLines } from "../text/lines.ts";

export interface PublishedParameter {
  name: string;
  /** As Workbench names it, such as FILENAME or DIRNAME. Empty where it is not known. */
  type: string;
  /** It may hold macros, such as $(FME_MF_DIR). */
  value: string;
  /** It names a writer's dataset. */
  isDestination: boolean;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const GUI_LINE = /^GUI\s+(?:(?:OPTIONAL|NO_CONDITIONAL|NO_EDIT|WHOLE_LINE)\s+)*(\S+)\s+(\S+)/;

/**
 * A workspace starts with an XML document in lines of "#!", which has every user parameter. Among them is a comment
 * with its command line, which has the published ones. Undefined for a file without that start.
 */
export async function publishedParameters(file: string): Promise<PublishedParameter[] | undefined> {
  const header = await headerOf(file);
  if (!header.some((line) => line.startsWith("#! <WORKSPACE"))) return undefined;
  const xml = header.flatMap((line) => (line.startsWith("#!") ? line.slice(2) : [])).join("\n");
  const declared = elementsOf(xml, "GLOBAL_PARAMETER").flatMap(({ GUI_LINE: line = "", DEFAULT_VALUE: value = "" }) => {
    const [, type, name] = GUI_LINE.exec(line) ?? [];
    return type && name ? [{ name, type, value }] : [];
  });
  const onCommandLine = header.flatMap((line) => {
    const [, name, value = ""] = /^#\s+--(\S+)\s+"(.*)"\s*$/.exec(line) ?? [];
    // Workbench adds this one, to open its viewer on the output.
    if (name === "FME_LAUNCH_VIEWER_APP") return [];
    return name ? [declared.find((each) => each.name === name) ?? { name, type: "", value }] : [];
  });
  const writers = elementsOf(xml, "DATASET").filter(({ IS_SOURCE }) => IS_SOURCE === "false");
  const hasCommandLine = header.some((line) => /^#\s+Command.line to run/.test(line));
  const published = hasCommandLine ? onCommandLine : declared.filter(({ type }) => type !== "IGNORE");
  return published.map((parameter) => ({
    ...parameter,
    isDestination:
      parameter.name.startsWith("DestDataset") || writers.some(({ DATASET }) => DATASET === `$(${parameter.name})`),
  }));
}

/** As far as its parameters. Custom transformers, further on, have parameters of their own. */
async function headerOf(file: string): Promise<string[]> {
  const header: string[] = [];
  for await (const lines of readLines(file)) {
    for (const line of lines) {
      if (/^[^#\s]|^#! <\/(GLOBAL_PARAMETERS|WORKSPACE)>/.test(line)) return header;
      header.push(line);
    }
  }
  return header;
}

function elementsOf(xml: string, name: string): Record<string, string | undefined>[] {
  return [...xml.matchAll(new RegExp(`<${name}((?:\\s+\\w+="[^"]*")+)`, "g"))].map(([, attributes = ""]) =>
    Object.fromEntries(
      [...attributes.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value = ""]) => [key, unescaped(value)]),
    ),
  );
}

function unescaped(text: string): string {
  return text.replace(/&(?:#(\d{1,5}|x[\da-f]{1,4})|(\w+));/gi, (whole, code?: string, name = "") =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
  );
}
