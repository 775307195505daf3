import type { ComponentChildren, VNode } from "preact";
import { useErrorBoundary, useLayoutEffect } from "preact/hooks";
import { type Source, SourceContext } from "./data/source.ts";
import { words } from "./language/words.ts";
import { AuditPage } from "./pages/audit.tsx";
import { ComparePage } from "./pages/compare.tsx";
import { HomePage } from "./pages/home.tsx";
import { RunsPage } from "./pages/runs.tsx";
import { Notice } from "./parts/notice.tsx";
import { type Route, useRoute } from "./route.ts";
import { RunPage } from "./run/page.tsx";

const PAGES: [path: RegExp, page: (route: Route, ...parts: string[]) => VNode][] = [
  [/^\/$/, (route) => <HomePage route={route} />],
  [/^\/audit$/, (route) => <AuditPage route={route} />],
  [/^\/runs$/, (route) => <RunsPage route={route} />],
  [/^\/runs\/([\w-]+)$/, (route, id) => <RunPage route={route} id={id} />],
  [/^\/runs\/([\w-]+)\/compare\/([\w-]+)$/, (route, id, other) => <ComparePage route={route} ids={[other, id]} />],
];

export function App({ source, signOut }: { source: Source; signOut?: () => void }): VNode {
  const route = useRoute();
  const [error, reset] = useErrorBoundary();
  useLayoutEffect(() => {
    if (error) reset();
    scrollTo(0, 0);
  }, [route.path]);
  const page = source.onlyRun ? <RunPage route={route} id={source.onlyRun} /> : pageAt(route);
  return (
    <SourceContext.Provider value={source}>
      <Masthead>
        {!source.onlyRun && (
          <nav aria-label={words.site}>
            <a href="#/" aria-current={route.path === "/" ? "page" : undefined}>
              {words.scenarios}
            </a>
            <a href="#/runs" aria-current={route.path === "/runs" ? "page" : undefined}>
              {words.runs}
            </a>
            <a href="#/audit" aria-current={route.path === "/audit" ? "page" : undefined}>
              {words.audit}
            </a>
          </nav>
        )}
        {signOut && (
          <button type="button" onClick={signOut}>
            {words.signOut}
          </button>
        )}
      </Masthead>
      <main key={route.path}>{error ? <Notice tone="error">{String(error)}</Notice> : page}</main>
    </SourceContext.Provider>
  );
}

function pageAt(route: Route): VNode {
  for (const [path, page] of PAGES) {
    const found = path.exec(route.path);
    if (found) return page(route, ...found.slice(1));
  }
  return <h1>{words.noSuchPage}</h1>;
}

export function Interrupted({ reason, signIn }: { reason: string; signIn?: () => void }): VNode {
  return (
    <>
      <Masthead />
      <main class="interrupted">
        <h1>{signIn ? words.notSignedIn : words.couldNotLoad}</h1>
        <p role="alert">{reason}</p>
        <button type="button" onClick={signIn ?? (() => location.reload())}>
          {signIn ? words.signIn : words.retry}
        </button>
      </main>
    </>
  );
}

function Masthead({ children }: { children?: ComponentChildren }): VNode {
  return (
    <header class="masthead">
      <a class="brand" href="#/">
        <svg viewBox="4 3 16 18" aria-hidden="true">
          <path d="M9 5.5h6M10.2 5.5v4.7l-4 7a1 1 0 0 0 .9 1.4h9.8a1 1 0 0 0 .9-1.4l-4-7V5.5M8 14.5h8" />
        </svg>
        Assay
      </a>
      {children}
    </header>
  );
}
