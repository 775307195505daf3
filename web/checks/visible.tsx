import type { ComponentChild, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { partsOf } from "../../lib/reports/difference.ts";
import { UNSEEN } from "../../lib/reports/wording.ts";
import { words } from "../language/words.ts";

const CONTEXT = 120;
const MAX_PARTS = 200;
// By code, since the build would write a tab as it is, and mail may turn it into spaces.
const SIGNS: Record<string, string> = { "U+0020": "·", "U+0009": "\\t", "U+000A": "\\n", "U+000D": "\\r" };
const NOT_SPACE = `${UNSEEN.source}|\\p{Default_Ignorable_Code_Point}`;
const HIDDEN = `${NOT_SPACE}| (?= )|(?<= ) `;
const IN_LAYOUT = new RegExp(`(${NOT_SPACE})`, "u");
const IN_SHARED = new RegExp(`(${HIDDEN})`, "u");
/** Where two values differ, a space or a detached accent may be all the difference there is. */
const IN_DIFFERENT = new RegExp(`(${HIDDEN}|^ $|[\\u0300-\\u036f])`, "u");

interface Props {
  text: string;
  against?: string | null;
  /** How much stays in sight at each end of a long part. */
  context?: number;
  /** Spaces set it in columns, so only those at its end are shown. */
  keepsLayout?: boolean;
}

/** A value with nothing invisible in it, and what sets it apart from `against` marked. */
export function Visible({ text, against, context = CONTEXT, keepsLayout }: Props): VNode {
  const [isWhole, setWhole] = useState(false);
  const parts = useMemo(
    () => (typeof against === "string" ? partsOf(text, against) : [{ text, differs: false }]),
    [text, against],
  );
  if (text === "") return <i class="quiet">{words.empty}</i>;
  const unfold = (length: number): VNode => (
    <button type="button" class="unfold" onClick={() => setWhole(true)}>
      … {words.characters(length)} …
    </button>
  );
  const shown = isWhole ? parts : parts.slice(0, MAX_PARTS);
  const left = parts.slice(shown.length).reduce((sum, part) => sum + part.text.length, 0);
  return (
    <code class="value">
      {shown.map(({ text, differs }, index) => {
        const reveal = (piece: string, isFirst: boolean, isLast: boolean): ComponentChild[] => {
          const lead = !keepsLayout && isFirst && index === 0 && piece.startsWith(" ") ? 1 : 0;
          const trail = isLast && index === parts.length - 1 && piece.length > lead && piece.endsWith(" ") ? 1 : 0;
          const unseen = keepsLayout ? IN_LAYOUT : differs ? IN_DIFFERENT : IN_SHARED;
          const middle = revealed(piece.slice(lead, piece.length - trail), unseen);
          return [lead ? sign(" ") : null, middle, trail ? sign(" ") : null];
        };
        const content =
          isWhole || text.length <= 3 * context
            ? reveal(text, true, true)
            : [
                reveal(text.slice(0, context), true, false),
                unfold(text.length - 2 * context),
                reveal(text.slice(-context), false, true),
              ];
        return differs ? <mark key={index}>{content}</mark> : content;
      })}
      {left > 0 && unfold(left)}
    </code>
  );
}

function revealed(text: string, unseen: RegExp): ComponentChild[] {
  return text.split(unseen).map((piece, index) => (index % 2 ? sign(piece) : breakable(piece)));
}

/** Lists of counts have no spaces, and read best when they break between items. */
function breakable(text: string): ComponentChild[] {
  return text.split(/(?<=\|)/).flatMap((item, index) => [item || null, item.endsWith("|") && <wbr key={index} />]);
}

function sign(character: string): VNode {
  const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  return (
    <>
      <span class="unseen" title={code}>
        {SIGNS[code] ?? code}
      </span>
      {character === "\n" && <br />}
    </>
  );
}
