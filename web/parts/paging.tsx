import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { words } from "../language/words.ts";
import { changed, type Route } from "../route.ts";

interface SomeProps<T> {
  of: T[];
  step: number;
  /** An index that must be among those shown. */
  reach?: number;
  children: (shown: T[]) => ComponentChildren;
}

/** The first of a long list, and a button that says how many more there are. */
export function Some<T>({ of, step, reach = 0, children }: SomeProps<T>): VNode {
  const [asked, setAsked] = useState(step);
  const count = Math.max(asked, reach + 1);
  return (
    <>
      {children(of.slice(0, count))}
      {of.length > count && (
        <button type="button" class="more" onClick={() => setAsked(count + step)}>
          {words.showMore(of.length - count)}
        </button>
      )}
    </>
  );
}

/** Pages that the server cuts. `name` is the cursor's name in the URL. */
export function Pager({ route, name, next }: { route: Route; name: string; next?: string }): VNode | null {
  if (!next && !route.query[name]) return null;
  return (
    <p class="pager">
      {route.query[name] && <a href={changed(route, { [name]: undefined })}>{words.firstPage}</a>}
      {next && <a href={changed(route, { [name]: next })}>{words.nextPage}</a>}
    </p>
  );
}
