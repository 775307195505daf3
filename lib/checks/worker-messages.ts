import type { DatabaseSource, DatafileSource } from "../scenario/model.ts";
import type { Observation } from "./observation.ts";

export type DatasetSource = DatafileSource | DatabaseSource;

/** The worker keeps the dataset open from its first source until `close`. Each request gets one reply. */
export type WorkerRequest =
  { step: "open" | "observe"; path: string; scratch: string; source: DatasetSource } | { step: "close" };

/** Errors leave out the dataset's name. `open` and `close` reply with nothing when they succeed. */
export type WorkerReply = Observation | undefined;
