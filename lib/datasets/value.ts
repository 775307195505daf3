/** Data is text from end to end, so that no digit is lost. */
export type Value = string | null;
