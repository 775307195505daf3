import type { VNode } from "preact";
import type { RuleResult, RulesResult } from "../../lib/checks/rules/model.ts";
import { hasReasons, namesIn } from "../../lib/reports/cells.ts";
import { formatCount } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Icon, isRed } from "../parts/status.tsx";
import { Cell, fieldNames, Records } from "./cells.tsx";
import type { CheckView } from "./views.ts";
import { FullList } from "./whole.tsx";

type Props = { check: RulesResult };

export const rulesView: CheckView<RulesResult> = { subject: ({ source }) => source, Expected, Observed, Detail };

function Expected(): VNode {
  return <span class="quiet">{words.noViolation}</span>;
}

function Observed({ check: { rules } }: Props): VNode {
  if (!rules) return <i class="quiet">{words.notJudged}</i>;
  return (
    <ul class="rule-list">
      {rules.map((rule, index) => (
        <li key={index} class="title" title={rule.description}>
          <Icon tone={rule.status} />
          <span>
            {rule.label ?? rule.id}
            <small>{figuresOf(rule)}</small>
          </span>
        </li>
      ))}
    </ul>
  );
}

function figuresOf({ examined, violations, stopped }: RuleResult): string {
  const figures = [words.examined(examined), violations > 0 && words.violations(violations), stopped && words.stopped];
  return figures.filter(Boolean).join(" · ");
}

function Detail({ check }: Props): VNode | null {
  const { rules } = check;
  if (!rules) return null;
  const sum = (count: (rule: RuleResult) => number): number => rules.reduce((total, rule) => total + count(rule), 0);
  return (
    <>
      {[...rules.filter(isRed), ...rules.filter((rule) => !isRed(rule))].map((rule, index) => (
        <div key={index} class="rule">
          <div class="title">
            <Icon tone={rule.status} />
            <h4>{rule.label ?? rule.id}</h4>
            <span class="quiet">{rule.description}</span>
            <span class="tallied">{figuresOf(rule)}</span>
          </div>
          {rule.message && <p class="message">{rule.message}</p>}
          {rule.samples.length > 0 && <Violations rule={rule} />}
        </div>
      ))}
      <FullList
        check={check}
        shown={sum(({ samples }) => samples.length)}
        total={sum(({ violations }) => violations)}
      />
    </>
  );
}

function Violations({ rule }: { rule: RuleResult }): VNode {
  const { id, label, samples } = rule;
  const hasWhy = hasReasons(rule);
  const names = namesIn(samples.map(({ values }) => values));
  return (
    <Records label={label ?? id} columns={[words.row, ...fieldNames(names), ...(hasWhy ? [words.why] : [])]}>
      {samples.map(({ row, values, message }, index) => (
        <tr key={index}>
          <th scope="row" class="row">
            {formatCount(row)}
          </th>
          {names.map((name) => {
            const found = values.find((each) => each.name === name);
            return (
              <td key={name} class={found?.wrong && "observed"}>
                <Cell value={found?.value} isWrong={found?.wrong} />
              </td>
            );
          })}
          {hasWhy && <td class="why">{message}</td>}
        </tr>
      ))}
    </Records>
  );
}
