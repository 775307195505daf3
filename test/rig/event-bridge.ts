import { randomUUID } from "node:crypto";
import { awsError } from "./json-service.ts";
import { ACCOUNT, REGION } from "./template.ts";

/** Lambda tries an asynchronous invocation twice more, after one minute and after two. */
const RETRY_DELAYS_MS = [60_000, 120_000];

export function matchesPattern(pattern, event) {
  return Object.entries(pattern).every(([key, wanted]) => {
    const value = event?.[key];
    if (!Array.isArray(wanted)) return matchesPattern(wanted, value);
    const fits = (rule, one) => (rule.prefix === undefined ? rule === one : String(one).startsWith(rule.prefix));
    return wanted.some((rule) => [value].flat().some((one) => fits(rule, one)));
  });
}

/** Stands in for the default event bus, with the template's rules. */
export class EventBridge {
  events = [];
  deadLetters = [];
  pending = 0;
  /** Events for which this holds are lost, as those of best effort can be. */
  loses = () => false;

  constructor({ rules, clock, invoke }) {
    Object.assign(this, { rules, clock, invoke });
  }

  /** An event that has been emitted can be emitted again, as a duplicate. */
  emit = (fields) => {
    const time = new Date(this.clock.now()).toISOString().replace(/\.\d+/, "");
    const event = { version: "0", id: randomUUID(), account: ACCOUNT, region: REGION, time, ...fields };
    this.events.push(event);
    if (this.loses(event)) return Promise.resolve();
    const rules = this.rules.filter(({ EventPattern }) => EventPattern && matchesPattern(EventPattern, event));
    return Promise.all(rules.flatMap(({ Targets }) => Targets.map(({ Arn }) => this.#deliver(Arn, event))));
  };

  /** Fires every rule that has a schedule. */
  tick() {
    const event = { id: randomUUID(), source: "aws.events", "detail-type": "Scheduled Event", detail: {} };
    const targets = this.rules.filter((rule) => rule.ScheduleExpression).flatMap((rule) => rule.Targets);
    return Promise.all(targets.map(({ Arn }) => this.#deliver(Arn, event)));
  }

  PutEvents({ Entries }) {
    for (const { Source, DetailType, Resources, Detail } of Entries)
      this.emit({ source: Source, "detail-type": DetailType, resources: Resources, detail: JSON.parse(Detail) });
    return { FailedEntryCount: 0, Entries: Entries.map(() => ({ EventId: randomUUID() })) };
  }

  DescribeRule({ Name }) {
    const { EventPattern, State, Description } = this.#ruleNamed(Name);
    return { Name, State, Description, EventPattern: JSON.stringify(EventPattern) };
  }

  PutRule({ Name, EventPattern }) {
    this.#ruleNamed(Name).EventPattern = JSON.parse(EventPattern);
  }

  #ruleNamed(name) {
    const rule = this.rules.find(({ Name }) => Name === name);
    if (!rule) throw awsError("ResourceNotFoundException");
    return rule;
  }

  async #deliver(arn, event) {
    this.pending++;
    await this.clock.active(() => this.#invokeWithRetries(arn, event));
    this.pending--;
  }

  async #invokeWithRetries(arn, event) {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.invoke(arn, structuredClone(event));
      } catch (error) {
        if (attempt === RETRY_DELAYS_MS.length) return this.deadLetters.push({ arn, event, error });
        await this.clock.sleep(RETRY_DELAYS_MS[attempt]);
      }
    }
  }
}
