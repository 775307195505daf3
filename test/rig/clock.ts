import { AsyncLocalStorage } from "node:async_hooks";

/** Runs at real speed while anything is at work, and jumps to the next sleeper when everything waits. */
export class SimulatedClock {
  #offsetMs = 0;
  #sleepers = new Set();
  #activities = new Set();
  #current = new AsyncLocalStorage();
  #timer;

  now = () => Date.now() + this.#offsetMs;

  sleep = (ms) =>
    new Promise((resolve) => {
      const activity = this.#current.getStore();
      if (activity) activity.sleeps++;
      const wake = () => {
        if (activity) activity.sleeps--;
        resolve();
      };
      this.#sleepers.add({ atMs: this.now() + ms, wake });
      this.#schedule();
    });

  /** Time does not jump while `work` is awake. */
  async active(work) {
    const activity = { sleeps: 0 };
    this.#activities.add(activity);
    try {
      return await this.#current.run(activity, work);
    } finally {
      this.#activities.delete(activity);
      this.#schedule();
    }
  }

  stop() {
    clearTimeout(this.#timer);
    this.#sleepers.clear();
  }

  #schedule() {
    clearTimeout(this.#timer);
    let first;
    for (const sleeper of this.#sleepers) if (!first || sleeper.atMs < first.atMs) first = sleeper;
    if (!first) return;
    const fire = () => {
      if (this.#isIdle()) this.#offsetMs += Math.max(0, first.atMs - this.now());
      for (const sleeper of this.#sleepers) {
        if (sleeper.atMs > this.now()) continue;
        this.#sleepers.delete(sleeper);
        sleeper.wake();
      }
      this.#schedule();
    };
    this.#timer = setTimeout(fire, this.#isIdle() ? 0 : Math.min(60_000, first.atMs - this.now()));
  }

  #isIdle() {
    return [...this.#activities].every(({ sleeps }) => sleeps > 0);
  }
}
