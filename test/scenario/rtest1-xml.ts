import { attributesOf, escapeXml } from "../support/xml.ts";

const element = (name, text) => (text === undefined ? "" : `<${name}>${escapeXml(text)}</${name}>`);

export const rtest1 = (tests, { fme = "fme.exe", head = "" } = {}) =>
  `<scenario>\n<name>Réseau</name><author>Zoé -- GIS</author><description>All of it</description>
${element("fme_path", fme)}${head}\n<rtestCollection>\n${[tests].flat().join("\n")}\n</rtestCollection>\n</scenario>\n`;

export const v1Test = (name, { processes = [], checks = [], enabled = undefined, deletebefore = undefined }) =>
  `<rtest>${element("enabled", enabled)}${element("deletebefore", deletebefore)}${element("name", name)}
<processCollection>${processes.join("\n")}</processCollection>
<checkCollection>${checks.join("\n")}</checkCollection></rtest>`;

export function v1Process(workspace, { logfile = undefined, parameters = [] } = {}) {
  const members = parameters.map(([name, value]) => `<parameter${attributesOf({ name, value })}/>`).join("");
  return `<process><description>Run it</description>${element("workspace", workspace)}${element("logfile", logfile)}
<parameterCollection>${members}</parameterCollection></process>`;
}

export const v1Check = (source, condition) =>
  `<check><description>Look</description><source${attributesOf(source)}/><condition${attributesOf(condition)}/></check>`;
