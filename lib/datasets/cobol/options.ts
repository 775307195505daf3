export interface CobolOptions {
  /** A path, as the scenario wrote it. */
  copybook?: string;
  /** Folders to search for what it copies, after its own. */
  copypath?: string[];
  recfm?: "F" | "V" | "VB" | "lines" | "record" | "varseq";
  lrecl?: number;
  /** The 01 to read. */
  record?: string;
  recordtypes?: string;
  odo?: "true" | "padded";
  floats?: "ibm" | "ieee";
  byteorder?: "big" | "little";
  edited?: "text" | "number";
  /** Set where the condition has x'..' literals, to their length: the value is then the field's bytes. */
  literalBytes?: number;
  /** Added just before the dataset is read, so that the copybook need not lie where the data does. */
  copybooks?: Copybooks | { error: string };
}

export interface Copybooks {
  main: { file: string; text: string };
  /** By `memberKey`. One that was not found is absent. */
  members: Map<string, Copybooks["main"]>;
}
