import { expandInCl } from "./cl-text.ts";
import type { ScenarioTrigger } from "./model.ts";
import { suggestName } from "./nearest.ts";
import type { Located, Problems } from "./problems.ts";
import { expandInSql, type Quoting } from "./sql-variables.ts";
import { membersOf, type Node } from "./structure.ts";
import { TRIGGER_VARIABLES } from "./triggers.ts";

export const MAX_VARIABLE_CHARACTERS = 16_000_000;

const USE = /\$\$\{|\$\{(?:([^{}]*)\})?/g;

export interface GivenVariables {
  /** From the command line. */
  variables?: Record<string, string>;
  /** From what started the run. Absent where the scenario is only being validated, and so any trigger's will do. */
  provided?: Record<string, string>;
}

export class Variables {
  readonly #problems: Problems;
  readonly #values: Map<string, string>;
  /** Names that were given from outside, and that the scenario has not mentioned yet. */
  readonly #idle: Set<string>;
  readonly #ofTriggers: string[];
  readonly #strict: boolean;
  #characters = 0;

  constructor(scenario: Node, { variables = {}, provided }: GivenVariables, problems: Problems) {
    const declarations = membersOf(scenario, "variableCollection");
    this.#problems = problems;
    const triggers = membersOf(scenario, "triggerCollection");
    this.#ofTriggers = triggers.flatMap(({ name }) => TRIGGER_VARIABLES[name as ScenarioTrigger["kind"]] ?? []);
    const placeholders = Object.fromEntries(this.#ofTriggers.map((name) => [name, "1"]));
    this.#values = new Map(Object.entries({ ...(provided ?? placeholders), ...variables }));
    this.#idle = new Set(Object.keys(variables));
    this.#strict = declarations.length + triggers.length > 0;
    for (const { attributes } of declarations) {
      const [name, value] = [attributes.get("name")?.written.trim(), attributes.get("value")];
      if (name === undefined) continue;
      const declared = value ? this.expand(value.written, value) : "";
      if (!this.#values.has(name)) this.#values.set(name, declared);
      this.#idle.delete(name);
    }
  }

  expand(text: string, at: Located): string {
    return this.#expand(text, at, (value) => value);
  }

  expandSql(query: string, at: Located): string {
    return query.includes("${") ? expandInSql(query, (part, quoting) => this.#expand(part, at, quoting)) : query;
  }

  expandCl(command: string, at: Located): string {
    return expandInCl(command, (use, place) =>
      this.#expand(use, at, (value) => {
        if (place !== "name") return place.quoting(value);
        if (/^[\w$#@.]{1,10}$/.test(value)) return value;
        const message = `${use} is part of a name in the command, and its value "${value}" cannot be`;
        return this.#problems.error(at, message, `Write '${use}' for text.`) ?? "_";
      }),
    );
  }

  /** A misspelt --var would otherwise leave the declared value in force without a word. */
  warnOfIdle(at: Located): void {
    if (!this.#strict) return;
    const declared = [...this.#values.keys()].filter((name) => !this.#idle.has(name));
    for (const name of this.#idle) {
      this.#problems.warn(at, `The variable "${name}" was given, but is not used`, suggestName(name, declared));
    }
  }

  #expand(text: string, at: Located, quoting: Quoting): string {
    return text.replace(USE, (use, name: string | undefined) => {
      if (use === "$${") return "${";
      const value = name === undefined ? undefined : this.#values.get(name);
      if (name === undefined || value === undefined) return this.#reportUnknown(name, at) ?? use;
      this.#idle.delete(name);
      this.#characters += value.length;
      if (this.#characters > MAX_VARIABLE_CHARACTERS) {
        this.#problems.abandon(at, `Variables expand beyond the limit of ${MAX_VARIABLE_CHARACTERS} characters`);
      }
      if (quoting) return quoting(value);
      const suggestion = `Let it stand alone, or inside plain quotes: '${use}' for text, "${use}" for a name.`;
      return this.#problems.error(at, `${use} cannot be quoted safely at its place in the query`, suggestion) ?? use;
    });
  }

  #reportUnknown(name: string | undefined, at: Located): undefined {
    if (name !== undefined && this.#ofTriggers.includes(name)) {
      const suggestion = `Give it with --var ${name}=..., or declare a value for such runs.`;
      return this.#problems.error(at, `"${name}" has no value, since its trigger did not start this run`, suggestion);
    }
    const message = name === undefined ? "A ${ is not closed" : `The variable "${name}" is not declared`;
    const asText = "To mean ${ itself, write $${.";
    if (!this.#strict) return this.#problems.warn(at, `${message}, so it stays as written`, asText);
    return this.#problems.error(at, message, (name && suggestName(name, [...this.#values.keys()])) || asText);
  }
}
