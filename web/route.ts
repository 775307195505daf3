import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

export type Query = Record<string, string | undefined>;

/** The URL's fragment, which holds every filter and selection. */
export interface Route {
  path: string;
  query: Query;
}

export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useLayoutEffect(() => {
    const update = (): void => setHash(location.hash);
    addEventListener("hashchange", update);
    return () => removeEventListener("hashchange", update);
  }, []);
  const [, path = "", query] = /^#?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  return { path: path.replace(/\/$/, "") || "/", query: Object.fromEntries(new URLSearchParams(query)) };
}

export function withQuery(path: string, query: Query = {}): string {
  const text = new URLSearchParams(Object.entries(query).filter((entry): entry is [string, string] => !!entry[1]));
  return String(text) ? `${path}?${text}` : path;
}

export function href(path: string, query?: Query): string {
  return `#${withQuery(path, query)}`;
}

export function changed(route: Route, changes: Query): string {
  return href(route.path, { ...route.query, ...changes });
}

/** For typing and ticking, which should not fill the browser's history. */
export function replace(fragment: string): void {
  history.replaceState(null, "", fragment);
  dispatchEvent(new Event("hashchange"));
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Assay`;
  }, [title]);
}

/** Single keys, outside text fields. */
export function useKeys(actions: Record<string, () => void>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const action = latest.current[event.key];
      const isTyping = (event.target as Element).matches("input[type=search], select");
      if (!action || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
}
