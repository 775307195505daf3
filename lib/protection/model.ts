import type { Place } from "../scenario/model.ts";

/** For one statement of a server. */
export const PROTECTION_SECONDS = 3600;

interface ProtectionBase {
  id?: string;
  place: Place;
  /** The fields that tell its records apart. */
  key: string[];
}

export interface PathProtection extends ProtectionBase {
  path: string;
  host?: string;
  encoding?: string;
  delimiter?: string;
}

export interface TableProtection extends ProtectionBase {
  connection: string;
  table: string;
}

export type Protection = PathProtection | TableProtection;

/** What is saved as one object and restored in one go: a path, or a test's tables on one connection. */
export interface Copy {
  key: string;
  connection?: string;
  protections: Protection[];
}

/** The digest is kept out of the hosts' reach, so that none can alter what another restores. */
export interface SavedCopy extends Copy {
  digest: string;
}

export type ProtectionStep =
  { deed: "save"; protections: Protection[] } | { deed: "restore" } | { deed: "recover"; connection: string };

/** A job's part. It comes before all else, in this order. */
export interface ProtectionWork {
  /** What earlier runs left. */
  recover: SavedCopy[];
  save: Copy[];
  restore: SavedCopy[];
  /** Those whose changes are collected. */
  saved: SavedCopy[];
}

export interface ProtectionReport {
  /** Digests by key. */
  saved: Record<string, string>;
  /** Keys. */
  restored: string[];
  changes: ChangeSummary[];
}

export type ChangeKind = "added" | "changed" | "deleted";

export interface ChangeSample {
  change: ChangeKind;
  /** A file's path, or a record's key. */
  name: string;
  fields: { name: string; before: string | null; after: string | null }[];
}

export interface ChangeSummary {
  title: string;
  counts?: Record<ChangeKind, number>;
  samples: ChangeSample[];
  /** Why they are not known. */
  error?: string;
}

export const isTable = (protection: Protection): protection is TableProtection => "table" in protection;

export const titleOf = (protection: Protection): string =>
  isTable(protection) ? `${protection.table} on ${protection.connection}` : protection.path;
