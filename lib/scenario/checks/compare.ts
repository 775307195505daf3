import { COMPARATORS } from "../../checks/comparators.ts";
import type { CompareCheck, FieldSetting, Leniency } from "../../checks/compare/model.ts";
import { parseDecimal } from "../../checks/decimal.ts";
import { any, boolean, choice, filled, list, optional, required, verbatim } from "../grammar-parts.ts";
import { sourceElement } from "../grammar-source.ts";
import { buildSource } from "../sources.ts";
import { childNamed, type Node } from "../structure.ts";
import type { Values } from "../values.ts";
import { buildCondition } from "./condition.ts";
import type { CheckKind } from "./kind.ts";

const leniency = { tolerance: filled, relativetolerance: filled, trim: boolean, ignorecase: boolean };

export const compareKind: CheckKind = {
  rule: {
    attributes: {
      key: list,
      pair: choice("key", "order", "any"),
      baseline: filled,
      fields: list,
      ignore: list,
      mask: list,
      ...leniency,
      allowempty: boolean,
      ignorecrs: boolean,
    },
    children: {
      source: optional(sourceElement),
      field: any({
        attributes: {
          name: required(filled),
          to: filled,
          as: choice("text", "number", "date", "boolean", "geometry"),
          ...leniency,
          ignore: boolean,
          mask: boolean,
        },
      }),
      filter: any({
        attributes: {
          field: required(filled),
          comparator: required(choice(...COMPARATORS)),
          expectedvalue: verbatim,
          as: choice("text", "number", "date"),
          tolerance: filled,
        },
      }),
    },
  },
  build(node, { names, values, namedSources, observed }): CompareCheck | undefined {
    const { problems } = values;
    const source = observed("records");
    const [expectedNode, baseline] = [childNamed(node, "source"), values.text(node, "baseline")];
    const expected = expectedNode && buildSource(expectedNode, namedSources, values, "records");
    if (!node.flawed && node.attributes.has("baseline") === (expectedNode !== undefined)) {
      problems.error(node, '<compare> needs either a <source> or the attribute "baseline"', "Give one of the two.");
    }
    for (const name of ["key", "fields"]) {
      const field = node.attributes.get(name);
      if (field && values.list(node, name).length === 0) problems.error(field, `${name} is empty`);
    }
    const children = (name: string): Node[] => node.children.filter((child) => child.name === name);
    const flagged = (flag: string): string[] => [
      ...values.list(node, flag),
      ...children("field").flatMap((field) => (values.boolean(field, flag) ? (values.text(field, "name") ?? []) : [])),
    ];
    const settings = {
      pair: pairOf(node, values),
      key: values.list(node, "key"),
      only: values.list(node, "fields"),
      ignore: flagged("ignore"),
      mask: flagged("mask"),
      defaults: leniencyOf(node, values),
      fields: children("field").map((field) => settingOf(field, values)),
      filters: children("filter").flatMap((filter) => {
        const condition = buildCondition(filter, values);
        return condition ? [{ field: values.text(filter, "field") ?? "", condition }] : [];
      }),
      allowEmpty: values.boolean(node, "allowempty"),
      ignoreCrs: values.boolean(node, "ignorecrs"),
    };
    const others = expected ? [expected] : [];
    return (
      source && { kind: "compare", ...names, place: problems.placeOf(node), source, others, baseline, ...settings }
    );
  },
};

function pairOf(node: Node, values: Values): CompareCheck["pair"] {
  const hasKey = node.attributes.has("key");
  const pair = (values.text(node, "pair") ?? "key") as CompareCheck["pair"];
  if (pair !== "key" && hasKey) {
    values.problems.error(node, `"key" means nothing with pair="${pair}"`, "Remove one of the two.");
  } else if (pair === "key" && !hasKey && !node.flawed) {
    values.problems.error(
      node,
      "<compare> does not say how to pair records",
      'Add key="...", pair="order" or pair="any".',
    );
  }
  return pair;
}

function settingOf(node: Node, values: Values): FieldSetting {
  const as = values.text(node, "as") as FieldSetting["as"];
  const own = leniencyOf(node, values);
  if ((as === "text" || as === "boolean") && (own.tolerance ?? own.relativeTolerance) !== undefined) {
    values.problems.error(node, `A tolerance means nothing with as="${as}"`, "Remove one of the two.");
  }
  return { name: values.text(node, "name") ?? "", to: values.text(node, "to"), as, ...own };
}

function leniencyOf(node: Node, values: Values): Leniency {
  const distance = (name: string): string | undefined => {
    const text = values.text(node, name);
    if (text === undefined || (parseDecimal(text)?.sign ?? -1) >= 0) return text;
    const message = `The ${name} "${text}" is not a distance`;
    return values.problems.error(node.attributes.get(name) ?? node, message, "Give a number, such as 0.01.");
  };
  return {
    tolerance: distance("tolerance"),
    relativeTolerance: distance("relativetolerance"),
    trim: values.boolean(node, "trim"),
    ignoreCase: values.boolean(node, "ignorecase"),
  };
}
