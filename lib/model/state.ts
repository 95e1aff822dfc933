import { is, SQL } from "drizzle-orm";
import { afterCommit, atHome, type Home, isAtHome, onRollback } from "./connection";
import { RecordError } from "./errors";
import type { BaseRecord } from "./record";
import { modelOf } from "./registry";
import type { Row } from "./types";
import { copyOf, isSame } from "./values";

/** All but `stored` are made when first needed, which keeps loading many rows cheap. */
export interface State {
  /** The row as the database last gave it. A new record has none. */
  stored: Row | undefined;
  home?: Home;
  edits?: Row | undefined;
  links?: Map<string, Link> | undefined;
  errors?: Record<string, string[]> | undefined;
  savedChanges?: Record<string, Change> | undefined;
  isDestroyed?: boolean | undefined;
}

/** The records of an association that are in memory. */
export interface Link {
  records: BaseRecord[];
  /** Assigned, and not yet saved. */
  isPending?: boolean;
  /** For a pointer, its columns' values at the time. Once those change, the link is void. */
  signature?: string;
}

export interface Change {
  from: unknown;
  to: unknown;
}

/** The state is not enumerable, so that `{ ...record }` does not give away hidden fields. */
export function newState(record: object): void {
  Object.defineProperty(record, "$state", { value: { stored: undefined } });
}

/** The value of a field, whatever its accessor was overridden to do. */
export function read(record: BaseRecord, name: string): unknown {
  const { edits } = record.$state;
  return edits && name in edits ? edits[name] : original(record, name);
}

export function readAll(record: BaseRecord, names: string[]): unknown[] {
  return names.map((name) => read(record, name));
}

/** Hands out a copy of a list, date or JSON value and keeps it, so that a change made in place is noticed. */
export function lend(record: BaseRecord, name: string): unknown {
  const value = read(record, name);
  if (typeof value !== "object" || value === null || isSet(record, name)) return value;
  const copy = copyOf(value);
  write(record, name, copy);
  return copy;
}

export function write(record: BaseRecord, name: string, value: unknown): void {
  record.$state.edits ??= {};
  record.$state.edits[name] = value;
}

export function isSet(record: BaseRecord, name: string): boolean {
  return record.$state.edits?.[name] !== undefined;
}

export function changesOf(record: BaseRecord): Record<string, Change> {
  const { stored, edits = {} } = record.$state;
  const changes = Object.entries(edits).map(
    ([name, to]) => [name, { from: stored ? original(record, name) : null, to }] as const,
  );
  return Object.fromEntries(changes.filter(([, { from, to }]) => !isSame(from, to)));
}

export function setLink(record: BaseRecord, name: string, link: Link): void {
  record.$state.links ??= new Map();
  record.$state.links.set(name, link);
}

/** If the running transaction rolls back, the record becomes again what it is now. */
export function remember(record: BaseRecord): void {
  const state = record.$state;
  const { stored, home, isDestroyed, savedChanges } = state;
  const earlier = { stored, home, isDestroyed, savedChanges, edits: { ...state.edits }, links: new Map(state.links) };
  onRollback(() => Object.assign(state, earlier));
}

/** Has the record's hook run once after the commit, however often the transaction wrote it. */
export async function awaitCommit(record: BaseRecord): Promise<void> {
  if (record.afterCommit) await afterCommit(() => record.afterCommit?.(), record);
}

/** A saved record is read and written in the database that it came from, wherever it is used. */
export function inOwnDatabase<Result>(record: BaseRecord, work: () => Promise<Result>): Promise<Result> {
  return record.isNewRecord ? work() : atHome(record.$state.home, work);
}

/** Its key would mean another row in this database. */
export function refuseStranger(record: BaseRecord): void {
  if (!record.isNewRecord && !isAtHome(record.$state.home))
    throw new RecordError(`This ${modelOf(record).name} came from another database, and cannot be linked in this one.`);
}

function original(record: BaseRecord, name: string): unknown {
  const value = record.$state.stored?.[name];
  if (value !== undefined) return value;
  const { fields, family } = modelOf(record);
  const first = fields.get(name)?.default ?? family?.columns[name]?.default;
  return is(first, SQL) ? null : (first ?? null);
}
