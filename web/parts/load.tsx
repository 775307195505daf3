import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { words } from "../language/words.ts";
import { Notice } from "./notice.tsx";

export const LIVE_MS = 2000;
export const IDLE_MS = 10_000;

interface Props<T> {
  /** Names what is loaded. What another name loaded is never shown. */
  name: string;
  from: () => Promise<T>;
  /** A change loads it again, and the old value stays meanwhile. */
  version?: string;
  /** How soon to load it again, if at all. */
  againInMs?: (value: T) => number | undefined;
  children: (value: T) => ComponentChildren;
}

export function Load<T>(props: Props<T>): VNode {
  return <Loader key={props.name} {...props} />;
}

function Loader<T>({ from, version, againInMs, children }: Props<T>): VNode {
  const [{ value, error }, setState] = useState<{ value?: T; error?: Error }>({});
  const [tries, setTries] = useState(0);
  useLayoutEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    let delay = againInMs && IDLE_MS;
    const load = async (): Promise<void> => {
      try {
        const value = await from();
        if (isCurrent) setState({ value });
        delay = againInMs?.(value);
      } catch (error) {
        if (isCurrent) setState(({ value }) => ({ value, error: error as Error }));
      }
      wait();
    };
    const wait = (): void => {
      if (isCurrent && delay) timer = window.setTimeout(() => (document.hidden ? wait() : load()), delay);
    };
    void load();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [version, tries]);
  return (
    <>
      {error && (
        <Notice tone="error">
          <span role="alert">
            {value === undefined ? words.couldNotLoad : words.outOfDate} ({error.message})
          </span>{" "}
          <button type="button" onClick={() => setTries(tries + 1)}>
            {words.retry}
          </button>
        </Notice>
      )}
      {value !== undefined ? children(value) : !error && <p class="loading">{words.loading}</p>}
    </>
  );
}
