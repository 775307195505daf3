/** What a source gave, before it is judged. */
export type Observation = ObservedValue | Unobserved;

export interface ObservedValue {
  value: string | null;
  /** How an ambiguous request was understood, such as "attribute NOM_DEP of row 3 of DPT". */
  reading?: string;
  /** Set where the value is a list with this separator, and the order of its items means nothing. */
  unorderedBy?: string;
  /** In a dataset that is a folder of separate datasets: the files, relative to it, that gave the value. */
  filesRead?: string[];
  warnings?: string[];
}

export interface Unobserved {
  error: string;
}

export interface Verdict {
  status: "passed" | "failed" | "error";
  observed?: string | null;
  message?: string;
  warnings?: string[];
}
