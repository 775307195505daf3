import { StateMachine, type StateMachineDefinition } from "aws-local-stepfunctions";

/** What an execution needs of the world. */
export interface World {
  /** Calls the function that a Task's Resource names. */
  invoke(resource: string, payload: unknown): Promise<unknown>;
  wait(stateName: string, seconds: number): Promise<void>;
  /** Told of each state that is entered, with the type that the definition gives it. */
  entered?(stateName: string, type: string, input: unknown): void;
}

interface State {
  Type: string;
  Resource?: string;
  SecondsPath?: string;
  Next?: string;
  ItemProcessor?: Definition;
}

export interface Definition {
  States: Record<string, State>;
}

type Handler = (payload: unknown) => Promise<never>;

/** The longest that a timer holds. A laptop has none of Lambda's time limits. */
const NO_TIMEOUT_SECONDS = 24 * 86_400;
const RETRY_INTERVAL_MS = 10;

/**
 * Runs an ASL definition in this process. The interpreter's own Wait cannot be woken, and its Task would call real
 * Lambda, so every Wait and Task goes through `world`.
 */
export async function execute(definition: Definition, input: object, world: World): Promise<unknown> {
  providePromiseWithResolvers();
  const handlers: Record<string, Handler> = {};
  const types = new Map<string, string>();
  const adapt = (part: Definition): Definition => {
    const states = Object.entries(part.States).map(([name, state]) => [name, adaptState(name, state)]);
    return { ...part, States: Object.fromEntries(states) };
  };
  const adaptState = (name: string, state: State): object => {
    types.set(name, state.Type);
    if (state.ItemProcessor) return { ...state, ItemProcessor: adapt(state.ItemProcessor) };
    if (state.Type === "Task") {
      handlers[name] = async (payload) => asJson(await world.invoke(state.Resource as string, asJson(payload)));
      return { ...state, TimeoutSeconds: NO_TIMEOUT_SECONDS };
    }
    if (state.Type !== "Wait") return state;
    handlers[name] = async (payload) => asJson(await world.wait(name, (payload as { seconds: number }).seconds));
    const Parameters = { "seconds.$": state.SecondsPath };
    return { Type: "Task", Parameters, ResultPath: null, TimeoutSeconds: NO_TIMEOUT_SECONDS, Next: state.Next };
  };

  const adapted = adapt(definition) as unknown as StateMachineDefinition;
  const machine = new StateMachine(adapted, { validationOptions: { noValidate: true } });
  const retryIntervalOverrides = Object.fromEntries(Object.keys(handlers).map((name) => [name, RETRY_INTERVAL_MS]));
  const { result, eventLogs } = machine.run(asJson(input), {
    overrides: { taskResourceLocalHandlers: handlers, retryIntervalOverrides },
  });
  const follow = async (): Promise<void> => {
    for await (const event of eventLogs) {
      if (event.type !== "StateEntered") continue;
      world.entered?.(event.state.name, types.get(event.state.name) as string, event.state.input);
    }
  };
  const [output] = await Promise.all([result, follow()]);
  return output;
}

/** Values cross to and from Lambda as JSON. */
function asJson(value: unknown): never {
  return JSON.parse(JSON.stringify(value ?? null)) as never;
}

/** The interpreter needs it, and Node 20 lacks it. */
function providePromiseWithResolvers(): void {
  (Promise as { withResolvers?: () => object }).withResolvers ??= () => {
    const resolvers = {};
    const promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
    return { promise, ...resolvers };
  };
}
