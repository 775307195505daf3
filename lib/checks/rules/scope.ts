import type { DuckDb } from "../../datasets/duckdb.ts";
import type { Column, Relation, Table } from "../../tables/tables.ts";

export interface Loaded extends Relation {
  table: Table;
}

/** What one rule's SQL is built on, and what it gathers on the way. */
export interface Scope {
  db: DuckDb;
  /** Without an id, the check's own. */
  source(id?: string): Loaded;
  /** For a table, and as the start of its columns' names, which are then the only ones of their name. */
  newName(): string;
  isMasked(column: Column): boolean;
  /** Each adds columns to the records, and neither adds nor drops a record. */
  joins: string[];
  warnings: string[];
  /** The rule cannot be judged, though its queries go on. */
  onFault(error: unknown): void;
}

/** A <when> or a requirement, over one record. */
export interface Line {
  /** True, false, or NULL where a value cannot be read. */
  holds: string;
  /** The message, where it is not true. */
  why: string;
  shown: Shown[];
  /** Where it holds in a way that may not be meant. */
  caveat?: { when: string; warning: string };
}

export interface Shown {
  name: string;
  sql: string;
  isMasked: boolean;
}

export const shownField = (column: Column, scope: Scope): Shown => ({
  name: column.name,
  sql: column.sql,
  isMasked: scope.isMasked(column),
});

export const allHold = (lines: Line[]): string => `(${lines.map(({ holds }) => holds).join(" AND ") || "true"})`;
