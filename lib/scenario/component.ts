import {
  type AreaSpec,
  type ComponentProgram,
  type Described,
  type Input,
  isActive,
  type PointerSpec,
  RETURN_CODE,
  type StubSpec,
  type System,
} from "../components/model.ts";
import { assertionNodes, buildAssertion } from "./component-assertions.ts";
import { wholeNumber, withoutIndent } from "./job.ts";
import type { Process } from "./model.ts";
import { childNamed, membersOf, type Node } from "./structure.ts";
import type { Values } from "./values.ts";

const MAX_RETURN_CODE = 999_999_999;
const MAX_CCSID = 65_535;

const childrenNamed = (node: Node, name: string): Node[] => node.children.filter((child) => child.name === name);

export function buildComponent(node: Node, process: Node, values: Values): ComponentProgram {
  for (const parameter of membersOf(process, "parameterCollection")) {
    values.problems.error(parameter, "A <component> takes no <parameter>", "Give its fields with <set>.");
  }
  for (const assertion of process.name === "process" ? [] : assertionNodes(node)) {
    values.problems.error(assertion, `A <${process.name}> is no part of a test's checks, so it takes no assertion`);
  }
  const assertions = assertionNodes(node).flatMap((each) => buildAssertion(each, values) ?? []);
  const assertsCode = assertions.some(
    (each) => isActive(each) && "field" in each && !each.stub && each.field?.toUpperCase() === RETURN_CODE,
  );
  const stated = values.text(node, "returncode") === "any" ? "any" : returnCodeOf(node, values);
  return {
    kind: "component",
    key: node.offset,
    ...describedBy(node, values),
    system: values.text(node, "system"),
    settings: settingsOf(node, values),
    returnCode: stated ?? (assertsCode ? "any" : undefined),
    abend: values.text(node, "abend")?.toUpperCase(),
    inputs: inputsOf(node, values),
    pointers: childrenNamed(node, "pointer").map((pointer) => pointerOf(pointer, values)),
    stubs: [],
    assertions,
  };
}

/** Gives a test's stubs to each of its calls. */
export function addStubs(test: Node, processes: Process[], values: Values): void {
  const nodes = membersOf(test, "stubCollection");
  const stubs = nodes.map((node) => stubOf(node, values));
  const calls = processes.flatMap(({ program }) => (program.kind === "component" ? [program] : []));
  for (const call of calls) call.stubs = stubs;
  if (nodes[0] && calls.length === 0) values.problems.error(nodes[0], "The test has a stub, and no <component>");
}

function stubOf(node: Node, values: Values): StubSpec {
  const answers = childrenNamed(node, "answer").map((answer) => ({
    returnCode: returnCodeOf(answer, values) ?? 0,
    inputs: inputsOf(answer, values),
  }));
  return { ...describedBy(node, values), answers: answers.length > 0 ? answers : [{ returnCode: 0, inputs: [] }] };
}

const returnCodeOf = (node: Node, values: Values): number | undefined =>
  wholeNumber(node, "returncode", -MAX_RETURN_CODE, MAX_RETURN_CODE, values);

function describedBy(node: Node, values: Values): Described & { ref?: string } {
  if (!node.attributes.has("program") && !node.attributes.has("ref") && !node.flawed) {
    values.problems.error(node, `<${node.name}> needs the attribute "program" or "ref"`);
  }
  return {
    program: values.text(node, "program") ?? "",
    ref: values.text(node, "ref"),
    source: values.text(node, "source"),
    areas: childrenNamed(node, "area").map((area) => areaOf(area, values)),
    place: values.problems.placeOf(node),
  };
}

function textsOf(node: Node, names: string[], values: Values): Record<string, string | undefined> {
  return Object.fromEntries(names.map((name) => [name, values.text(node, name)]));
}

function settingsOf(node: Node, values: Values): System {
  const list = (name: string): string[] | undefined =>
    node.attributes.has(name) ? values.list(node, name) : undefined;
  const jcl = (name: string): string | undefined =>
    withoutIndent(values.of(childNamed(node, name)?.text) ?? "") || undefined;
  return {
    ...textsOf(node, ["backend", "connection", "format", "encoding", "procedure", "transaction", "channel"], values),
    sources: list("sources"),
    libraries: list("libraries"),
    copypath: list("copypath"),
    preStep: jcl("prestep"),
    dd: jcl("dd"),
  };
}

function areaOf(node: Node, values: Values): AreaSpec {
  const texts = ["name", "record", "copybook", "replacing", "use", "input", "output", "type", "sysid"];
  return { ...textsOf(node, texts, values), ccsid: wholeNumber(node, "ccsid", 1, MAX_CCSID, values) };
}

function pointerOf(node: Node, values: Values): PointerSpec {
  const [to, isAssigned] = [values.text(node, "to"), values.boolean(node, "assigned")];
  if (isAssigned && !to) values.problems.error(node, 'An assigned pointer needs "to", the area that it will point to');
  return { place: values.problems.placeOf(node), field: values.text(node, "field") ?? "", to, isAssigned };
}

function inputsOf(parent: Node, values: Values): Input[] {
  return childrenNamed(parent, "set").map((node) => {
    const has = (name: string): boolean => node.attributes.has(name);
    if (!has("from") && (!has("value") || has("test") || has("output")) && !node.flawed) {
      values.problems.error(node, has("value") ? '"test" and "output" need "from"' : '<set> needs "value" or "from"');
    }
    const [field = "", process, test, output] = ["field", "from", "test", "output"].map((name) =>
      values.text(node, name),
    );
    return {
      place: values.problems.placeOf(node),
      field,
      value: values.of(node.attributes.get("value")),
      from: process === undefined ? undefined : { process, test, field: output ?? field },
    };
  });
}
