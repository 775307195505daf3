import type { Rule } from "../checks/rules/model.ts";
import { buildRule } from "../scenario/checks/rules.ts";
import { RULE } from "../scenario/checks/rules-grammar.ts";
import { type ElementRule, one } from "../scenario/grammar-parts.ts";
import { Abandoned, type Located, Problems } from "../scenario/problems.ts";
import { checkStructure, type Node } from "../scenario/structure.ts";
import { Values } from "../scenario/values.ts";
import { Variables } from "../scenario/variables.ts";
import type { XmlElement } from "../scenario/xml/document.ts";

/** A <rule> as JSON: an object is an element, a list of objects is several, and any other value is an attribute. */
export type Written = Record<string, unknown>;
type Rules = Record<string, Written>;

const MAX_DEPTH = 10;

export function sharedRuleFaults(config: { rules?: Rules; projects?: Record<string, { rules?: Rules }> }): string[] {
  const faultsIn = (rules: Rules, place: string): string[] =>
    Object.entries(rules).flatMap(([id, written]) => readSharedRule(id, written, place).faults);
  const projects = Object.entries(config.projects ?? {});
  return [
    ...faultsIn(config.rules ?? {}, "rules"),
    ...projects.flatMap(([name, { rules = {} }]) => faultsIn(rules, `projects.${name}.rules`)),
  ];
}

/** By the grammar and the code that read a scenario's rules. */
export function readSharedRule(id: string, written: Written, parent = "rules"): { rule?: Rule; faults: string[] } {
  const { appliesTo: _, ...body } = written;
  const place = `${parent}.${id}`;
  const reading = new JsonReading();
  for (const name of ["id", "ref"].filter((each) => each in body)) {
    reading.faults.push(`${place}.${name}: a shared rule has no ${name}. Its key is its id`);
  }
  const element = reading.element("rule", { ...body, id }, place, 0);
  const { faults, places } = reading;
  if (faults.length > 0) return { faults };

  // In a text of empty lines, an offset is a line, and so an index of `places`.
  const problems = new Problems("", "\n".repeat(places.length));
  const document = { name: "scenario", offset: 0, attributes: [], children: [element], text: "" };
  try {
    const root = checkStructure(document, { children: { rule: one(RULE) } }, problems);
    const values = new Values(new Variables(root, {}, problems), problems);
    values.checkAll(root);
    const rule = buildRule(root.children[0] as Node, values);
    if (!problems.hasErrors) return { rule: { ...rule, line: undefined }, faults };
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
  }
  const errors = problems.diagnostics.filter(({ severity }) => severity === "error");
  return {
    faults: errors.map(({ line, message, suggestion = "" }) => `${places[line - 1]}: ${message}. ${suggestion}`.trim()),
  };
}

export class JsonReading {
  readonly places: string[] = [];
  readonly faults: string[] = [];
  readonly #takesVariables: boolean;

  constructor({ takesVariables = false } = {}) {
    this.#takesVariables = takesVariables;
  }

  /** Given its `rule`, text can stand for an element that holds text, and the key `text` for the element's own. */
  element(name: string, written: Written, place: string, depth: number, rule?: ElementRule): XmlElement {
    const element: XmlElement = { name, ...this.#at(place), attributes: [], children: [], text: "" };
    for (const [key, value] of Object.entries(written)) {
      const inner = `${place}.${key}`;
      const child = rule?.children?.[key]?.rule;
      const items = [value].flat().map((item) => (child?.text && !isObject(item) ? { text: item } : item));
      if (depth > MAX_DEPTH) this.faults.push(`${inner}: is nested too deeply`);
      else if ((items.length > 0 || child) && items.every(isObject)) {
        const placeOf = (index: number): string => (Array.isArray(value) ? `${inner}.${index}` : inner);
        element.children.push(...items.map((item, index) => this.element(key, item, placeOf(index), depth + 1, child)));
      } else {
        const fault = faultOf(key, value, this.#takesVariables);
        if (fault) this.faults.push(`${inner}: ${fault}`);
        if (key === "text" && rule?.text) Object.assign(element, { text: items.join(), textAt: this.#at(place) });
        else element.attributes.push({ name: key, value: items.join(), ...this.#at(inner) });
      }
    }
    return element;
  }

  #at(place: string): Located {
    return { offset: this.places.push(place) - 1 };
  }
}

const isObject = (value: unknown): value is Written =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function faultOf(key: string, value: unknown, takesVariables = false): string | undefined {
  if (Array.isArray(value) && (key === "mask" || key === "fields")) {
    return value.map((item) => faultOf("", item)).find(Boolean);
  }
  if (typeof value === "number") {
    return Number.isSafeInteger(value) ? undefined : "must be in quotes, since JSON may round such a number";
  }
  if (typeof value === "boolean") return undefined;
  if (typeof value !== "string") return "must be text, an object or a list of objects";
  if (value.includes("\0") || /\p{Cs}/u.test(value)) return "has a character that a scenario could not hold";
  return !takesVariables && /(?<!\$)\$\{/.test(value)
    ? "a shared rule has no variables. To mean ${ itself, write $${"
    : undefined;
}
