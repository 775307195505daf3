import { InputError } from "../../errors.ts";
import type { ReadOptions } from "../read-options.ts";

type Margins = Pick<ReadOptions, "skip" | "footer">;

/** Leaves out the first `skip` and the last `footer` of the rows below a header. */
export async function* withoutMargins<Row>(
  batches: AsyncIterable<Row[]>,
  margins: Margins,
  table = "it",
): AsyncIterable<Row[]> {
  const [skip, footer] = [Number(margins.skip ?? 0), Number(margins.footer ?? 0)];
  let seen = 0;
  let held: Row[] = [];
  for await (const batch of batches) {
    held = held.concat(batch.slice(Math.max(0, skip - seen)));
    seen += batch.length;
    yield held.splice(0, Math.max(0, held.length - footer));
  }
  if (seen < skip + footer) {
    throw new InputError(`${table} has fewer rows below its header (${seen}) than skip and footer leave out`);
  }
}

/** A footer says nothing of how the records were saved. `isWhole` tells that the sample reaches the table's end. */
export function withoutFooter<Row>(sample: Row[], isWhole: boolean, { footer }: Margins): Row[] {
  return isWhole ? sample.slice(0, Math.max(1, sample.length - Number(footer ?? 0))) : sample;
}
