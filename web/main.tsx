import { type ComponentChild, render } from "preact";
import type { ViewerConfig } from "../lib/api/types.ts";
import { App, Interrupted } from "./app.tsx";
import { embeddedSource } from "./data/embedded.ts";
import { httpSource, jsonOf } from "./data/http.ts";
import { SignIn } from "./data/sign-in.ts";
import { language } from "./language/words.ts";

const root = document.getElementById("app") as HTMLElement;
let isMounted = false;

function show(page: ComponentChild): void {
  if (!isMounted) root.replaceChildren();
  isMounted = true;
  document.documentElement.lang = language;
  render(page, root);
}

async function startServed(): Promise<void> {
  const config = await jsonOf<ViewerConfig>(await fetch("config.json"));
  const signIn: SignIn | undefined =
    config.signIn &&
    new SignIn(config.signIn, (reason) => show(<Interrupted reason={reason} signIn={() => signIn?.begin()} />));
  await signIn?.establish();
  show(<App source={httpSource(signIn)} signOut={signIn && (() => signIn.signOut())} />);
}

const report = document.getElementById("report");
if (report) {
  // Should this fail, the report's static summary stays.
  void embeddedSource(report.textContent).then((source) => show(<App source={source} />));
} else {
  startServed().catch((error: Error) => show(<Interrupted reason={error.message} />));
}
