import type { VNode } from "preact";
import { formatTime } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Icon, type Tone } from "./status.tsx";

export interface Outcome {
  id: string;
  status: Tone;
  at: string;
  href?: string;
}

/** Takes the newest first, and draws time from left to right. */
export function Strip({ outcomes, current }: { outcomes: Outcome[]; current?: string }): VNode {
  return (
    <ol class="strip" aria-label={words.recentOutcomes}>
      {outcomes.toReversed().map(({ id, status, at, href }) => {
        const title = `${words.status[status]}, ${formatTime(at)}`;
        return (
          <li key={id} title={title} aria-current={id === current || undefined}>
            {href ? (
              <a href={href} aria-label={title}>
                <Icon tone={status} isSilent />
              </a>
            ) : (
              <Icon tone={status} />
            )}
          </li>
        );
      })}
    </ol>
  );
}
