import type { MessageException } from "../ibmi/messages.ts";
import { buildAge } from "./age.ts";
import { buildCl } from "./cl.ts";
import { buildComponent } from "./component.ts";
import { DEFAULT_PROCESS_SECONDS } from "./grammar-parts.ts";
import { buildJob } from "./job.ts";
import type { Parameter, Process, Program } from "./model.ts";
import { childNamed, membersOf, type Node } from "./structure.ts";
import type { Values } from "./values.ts";

export function buildProcess(node: Node, exceptions: MessageException[], values: Values): Process {
  const cl = childNamed(node, "cl");
  return {
    id: values.text(node, "id"),
    label: values.text(node, "label"),
    host: values.text(node, "host"),
    place: values.problems.placeOf(node),
    program: cl ? buildCl(cl, node, exceptions, values) : programOf(node, values),
    // A CL command holds its own.
    parameters: cl ? [] : parametersOf(node, values),
    expectedStatus: values.of(childNamed(node, "expectedstatus")?.text) === "failure" ? "failure" : "success",
    timeoutSeconds: values.seconds(node, "timeout") ?? DEFAULT_PROCESS_SECONDS,
    waitBeforeSeconds: values.seconds(node, "waitbefore") ?? 0,
    waitAfterSeconds: values.seconds(node, "waitafter") ?? 0,
    deleteBefore: values.list(node, "deletebefore"),
    deleteAfter: values.list(node, "deleteafter"),
    copyLogTo: values.text(node, "copylogto"),
  };
}

function programOf(process: Node, values: Values): Program {
  const job = childNamed(process, "job");
  if (job) return buildJob(job, process, values);
  const age = childNamed(process, "age");
  if (age) return buildAge(age, process, values);
  const component = childNamed(process, "component");
  if (component) return buildComponent(component, process, values);
  const command = childNamed(process, "command");
  if (!command) return { kind: "workspace", workspace: values.of(childNamed(process, "workspace")?.text) ?? "" };
  return {
    kind: "command",
    program: values.text(command, "program") ?? "",
    args: command.children.map((arg) => values.of(arg.text) ?? ""),
  };
}

function parametersOf(process: Node, values: Values): Parameter[] {
  const seen = new Set<string>();
  return membersOf(process, "parameterCollection").map((node) => {
    const name = values.text(node, "name") ?? "";
    if (name && seen.has(name))
      values.problems.warn(node, `The parameter "${name}" is repeated, and is passed each time`);
    seen.add(name);
    return { name, value: values.text(node, "value") ?? "" };
  });
}
