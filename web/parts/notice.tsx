import type { ComponentChildren, VNode } from "preact";
import { Icon, type Tone } from "./status.tsx";

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`}>
      <Icon tone={tone} />
      <div>{children}</div>
    </div>
  );
}
