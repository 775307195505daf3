import path from "node:path";
import { extensionOf } from "../../datasets/catalog.ts";
import { foldName, isAbsoluteAnywhere, isWithin, withForwardSlashes } from "../../files/paths.ts";
import { isXmlText } from "../../scenario/xml/text.ts";
import type { Drafting, Element, Input, Kind, Output, Program } from "../draft.ts";
import { pathFrom } from "../elements.ts";
import { type PublishedParameter, publishedParameters } from "../workspace-header.ts";

const OWN_FOLDER = /^\$\(FME_MF_DIR(_UNIX|_USERTYPED)?\)/;
const PATH_TYPE = /FILE|DIR|GEODATABASE/;
const SECRET = /passw|pwd|secret|token|api_?key/i;

interface Parameter extends PublishedParameter {
  /** The absolute path that it names, where that is known and on this machine. */
  file?: string;
}

export const workspace: Kind = async (input, drafting) => {
  if (input.isFolder || extensionOf(input.file) !== ".fmw") return undefined;
  const published = await publishedParameters(input.file);
  if (!published) drafting.note(`${input.given} has no header that can be read, so it is given no parameters.`);
  const parameters = (published ?? []).map((parameter) => located(parameter, path.dirname(input.file)));
  return {
    input,
    destinations: parameters.flatMap(({ isDestination, file }) => (isDestination && file) || []),
    process: (outputs) => processOf(input, aimedAt(outputs, parameters), outputs, drafting),
  };
};

function located(parameter: PublishedParameter, folder: string): Parameter {
  const { value, isDestination } = parameter;
  const rest = withForwardSlashes(value.replace(OWN_FOLDER, ""));
  if (/\$\(|["<]/.test(rest)) return parameter;
  if (OWN_FOLDER.test(value)) return { ...parameter, file: path.join(folder, rest).replace(/(?<=.)[/\\]$/, "") };
  if (path.isAbsolute(value) && (isDestination || isWithin(path, folder, value))) return { ...parameter, file: value };
  const isRelativeFile = isDestination && value !== "" && !isAbsoluteAnywhere(value) && PATH_TYPE.test(parameter.type);
  return isRelativeFile ? { ...parameter, file: path.join(folder, rest) } : parameter;
}

/** A destination is an output itself, or the folder that holds it. */
function leadsTo({ isDestination, file }: Parameter, output: Output): boolean {
  if (!isDestination || file === undefined) return false;
  return [output.file, path.dirname(output.file)].map(foldName).includes(foldName(file));
}

/** Where the only writer writes somewhere else, it is pointed at the outputs, if one path can name them all. */
function aimedAt(outputs: Output[], parameters: Parameter[]): Parameter[] {
  const [destination, rival] = parameters.filter(({ isDestination }) => isDestination);
  if (!destination || rival || outputs.some((output) => leadsTo(destination, output))) return parameters;
  if (!PATH_TYPE.test(destination.type)) return parameters;
  const takesFolder = destination.type.includes("DIR");
  const [file, another] = new Set(
    outputs.map(({ file, isFolder }) =>
      takesFolder && !isFolder && extensionOf(file) !== ".zip" ? path.dirname(file) : file,
    ),
  );
  if (file === undefined || another !== undefined) return parameters;
  return parameters.map((parameter) => (parameter === destination ? { ...parameter, file } : parameter));
}

function processOf(
  input: Input,
  parameters: Parameter[],
  outputs: Output[],
  { folder, note }: Drafting,
): ReturnType<Program["process"]> {
  const given: Element[] = [];
  const left: string[] = [];
  for (const { name, type, value, file } of parameters) {
    // A secret is not copied. What has a macro or FME's own escapes, such as <space>, is best read by FME.
    const isLeft = SECRET.test(type + name) || /^$|\$\(|<\w+>/.test(value) || !isXmlText(value);
    if (file === undefined && isLeft) left.push(name);
    else given.push({ name: "parameter", attributes: { name, value: file ? pathFrom(folder, file) : value } });
    if (file === undefined && !isLeft && isAbsoluteAnywhere(value))
      note(`Check the path in the parameter ${name}: ${value}`);
  }
  const children: Element[] = [
    {
      name: "workspace",
      text: pathFrom(folder, input.file).replace(/^-/, "./-"),
      comment: left.length > 0 ? `These parameters keep the workspace's own values: ${left.join(", ")}.` : undefined,
    },
    ...(given.length > 0 ? [{ name: "parameterCollection", children: given }] : []),
  ];
  return {
    element: { name: "process", attributes: { label: `Run ${path.basename(input.file)}` }, children },
    writes: outputs.filter((output) => parameters.some((parameter) => leadsTo(parameter, output))),
  };
}
