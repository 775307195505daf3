export const escapeXml = (text) =>
  String(text).replace(/[&<>"\n\r\t]/g, (character) => `&#${character.charCodeAt(0)};`);

export const attributesOf = (values) =>
  Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeXml(value)}"`)
    .join("");

const collection = (name, items) => (items.length ? `<${name}>\n${items.join("\n")}\n</${name}>` : "");

export const scenario = (tests, attributes = {}, head = "") =>
  `<scenario xmlns="http://www.veremes.com/rtest"${attributesOf(attributes)}>${head}\n${collection("rtestCollection", [tests].flat())}\n</scenario>\n`;

export const rtest = (id, { processes = [], checks = [], ...attributes }) =>
  `<rtest${attributesOf({ id, ...attributes })}>${collection("processCollection", processes)}${collection("checkCollection", checks)}</rtest>`;

export const processOf = (program, { expectedstatus, parameters = {}, ...attributes }) =>
  `<process${attributesOf(attributes)}>${program}${expectedstatus ? `<expectedstatus>${expectedstatus}</expectedstatus>` : ""}${collection(
    "parameterCollection",
    Object.entries(parameters).map(([name, value]) => `<parameter${attributesOf({ name, value })}/>`),
  )}</process>`;

export const command = (program, args = [], options = {}) =>
  processOf(
    `<command${attributesOf({ program })}>${args.map((arg) => `<arg>${escapeXml(arg)}</arg>`).join("")}</command>`,
    options,
  );

/** A process that runs this CommonJS source. */
export const script = (source, options = {}) => command("node", ["-e", source], options);

export const workspace = (file, options = {}) => processOf(`<workspace>${escapeXml(file)}</workspace>`, options);

export const check = (source, comparator, expectedvalue, condition = {}) =>
  `<check><source${attributesOf(source)}/><condition${attributesOf({ comparator, expectedvalue, ...condition })}/></check>`;

export const logCheck = (dataset, pattern, source = {}) =>
  check({ type: "logfile", dataset, ...source }, "match", pattern);
