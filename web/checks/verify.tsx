import type { VNode } from "preact";
import type { VerifyCheckResult } from "../../lib/run/result.ts";
import { words } from "../language/words.ts";
import { Versus } from "./versus.tsx";
import type { CheckView } from "./views.ts";

type Props = { check: VerifyCheckResult };

export const verifyView: CheckView<VerifyCheckResult> = { subject: ({ source }) => source, Expected, Observed, Detail };

function Expected(): VNode {
  return <code>true</code>;
}

function Observed({ check: { status } }: Props): VNode {
  const isJudged = status === "passed" || status === "failed";
  return isJudged ? <code>{String(status === "passed")}</code> : <i class="quiet">{words.notObserved}</i>;
}

function Detail({ check }: Props): VNode {
  return <Versus expected={<Expected />} observed={<Observed check={check} />} />;
}
