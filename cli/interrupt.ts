import { EXIT } from "./exit-codes.ts";
import { note } from "./output.ts";

/** npm and some shells pass one Ctrl-C on twice. */
const SAME_PRESS_MS = 1000;

/** Aborts at the first Ctrl-C, so that the run can be closed properly. A second one leaves at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstMs = 0;
  const onSignal = (): void => {
    if (controller.signal.aborted) {
      if (Date.now() - firstMs > SAME_PRESS_MS) process.exit(EXIT.interrupted);
      return;
    }
    firstMs = Date.now();
    note("\nStopping. Press Ctrl-C again to leave at once.");
    controller.abort();
  };
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, onSignal);
  return controller.signal;
}
