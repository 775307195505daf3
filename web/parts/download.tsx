import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useSource } from "../data/source.ts";
import { words } from "../language/words.ts";

const SAVE_MS = 60_000;

/** Links are short-lived, so one is asked for at the click. */
export function Download({ runId, file, text }: { runId: string; file: string; text: string }): VNode {
  const source = useSource();
  const [fault, setFault] = useState<string>();
  const save = async (): Promise<void> => {
    setFault(undefined);
    const href = await source.link(runId, file);
    const download = `${runId}-${file.split("/").at(-1)}`;
    Object.assign(document.createElement("a"), { href, download, target: "_blank", rel: "noreferrer" }).click();
    setTimeout(() => URL.revokeObjectURL(href), SAVE_MS);
  };
  return (
    <>
      <button type="button" onClick={() => save().catch((error: Error) => setFault(error.message))}>
        {text}
      </button>
      {fault && (
        <span role="alert" class="verdict error">
          {words.couldNotLoad} ({fault})
        </span>
      )}
    </>
  );
}
