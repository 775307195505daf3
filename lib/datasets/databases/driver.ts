import type { Connection, DatabaseConnection } from "../../config/connections.ts";
import type { Value } from "../dataset.ts";
import type { Dialect } from "../sql.ts";

export interface Column {
  name: string;
  /** A date is in ISO 8601, with a space before its time. A geometry is WKB in hexadecimal (EWKB from PostGIS). */
  type: "text" | "number" | "date" | "geometry";
  /** Text that is true or false. */
  isBoolean?: boolean;
}

/** Part of a query's result. Every result has at least one, which may have no rows. */
export interface Batch {
  columns: Column[];
  rows: Value[][];
}

export type Login<C extends Connection = DatabaseConnection> = C & {
  /** The secret itself. */
  password: string;
  timeoutSeconds: number;
};

/** One login, for one query. */
export interface Session {
  open(): Promise<void>;
  /** At most `size` rows a batch. The server is asked for more only as they are taken. */
  select(sql: string, size: number): AsyncGenerator<Batch>;
  /** Rolls back and leaves, even in the middle of `open` or `select`. */
  close(): Promise<void>;
}

export interface Driver<C extends Connection = DatabaseConnection> {
  dialect: Dialect;
  /** Where closing takes more than a moment, as when it must cancel a job. */
  closeSeconds?: number;
  session(login: Login<C>): Session;
}

export const hexOf = (bytes: Buffer): string => bytes.toString("hex").toUpperCase();

/** As PostgreSQL writes a time: no zeros at the end of a fraction, and no space before a zone. */
export function timeText(text: string): string {
  return text
    .trim()
    .replace(/\.(\d*?)0*(?!\d)/, (_, digits) => (digits ? `.${digits}` : ""))
    .replace(/ (?=[+-])/, "");
}
