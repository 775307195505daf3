import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { messageOf } from "../../errors.ts";
import { CONDITION_LIMIT_MS } from "../time-limit.ts";
import { type Answer, type Evaluation, MAX_MEMORY_MIB } from "./model.ts";

/** Evaluates in a worker, since only ending one stops QuickJS inside a built-in function. Calls take turns. */
export class Sandbox {
  readonly #file: URL | string;
  #worker: Worker | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(file: URL | string) {
    this.#file = file;
  }

  /** Never rejects. */
  evaluate(evaluation: Evaluation): Promise<Answer> {
    const answer = this.#turn.then(() => this.#ask(evaluation));
    this.#turn = answer;
    return answer;
  }

  async #ask(evaluation: Evaluation): Promise<Answer> {
    let signal: AbortSignal | undefined;
    try {
      if (!this.#worker) {
        this.#worker = new Worker(this.#file, { execArgv: [], env: {} });
        await once(this.#worker, "message");
      }
      this.#worker.ref();
      this.#worker.postMessage(evaluation);
      signal = AbortSignal.timeout(CONDITION_LIMIT_MS);
      const [answer]: Answer[] = await once(this.#worker, "message", { signal });
      if (answer && "fault" in answer && /out of memory/.test(answer.fault)) throw new Error(answer.fault);
      this.#worker.unref();
      return answer as Answer;
    } catch (error) {
      await this.#worker?.terminate();
      this.#worker = undefined;
      return {
        fault: signal?.aborted ? `it ran for its limit of ${CONDITION_LIMIT_MS / 1000} s` : why(error),
        read: [],
      };
    }
  }
}

function why(error: unknown): string {
  const message = messageOf(error);
  return /out of memory/.test(message) ? `it needs more than its ${MAX_MEMORY_MIB} MiB of memory` : message;
}
