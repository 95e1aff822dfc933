import type { Design } from "../design/design";
import { ModelwrightError } from "../design/error";
import { checkDesign } from "../design/file";
import { loadSource } from "../import/source";
import { connect } from "../postgres/connect";
import type { Database } from "../postgres/database";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from "../upgrade";
import type { ApplyOptions, Choices, HistoryEntry, Outcome, Plan } from "../upgrade/plan";

/** A design, or what the command line takes as a SOURCE: a design file, a `postgres://` URL, a file or a folder. */
export type Source = Design | string;

export interface Target {
  /** A `postgres://` URL. It defaults to `DATABASE_URL`. */
  db?: string;
}

/** What an upgrade would do. It changes nothing. */
export async function plan(source: Source, options: Target & Choices = {}): Promise<Plan> {
  const database = databaseOf(options);
  return planUpgrade(await designFrom(source), database, options);
}

/** Brings the database to the design, but for destructive steps that are not approved. */
export async function upgrade(source: Source, options: Target & ApplyOptions = {}): Promise<Outcome> {
  const database = databaseOf(options);
  return applyUpgrade(await designFrom(source), database, options);
}

/** Undoes the last upgrade. */
export async function revert(options: Target & ApplyOptions = {}): Promise<Outcome> {
  return applyRevert(databaseOf(options), options);
}

/** The database's upgrades and reverts, the latest first. */
export async function history(options: Target = {}): Promise<HistoryEntry[]> {
  return readHistory(databaseOf(options));
}

export async function designFrom(source: Source): Promise<Design> {
  return typeof source === "string" ? (await loadSource(source)).design : checkDesign(source);
}

export function databaseOf({ db = process.env.DATABASE_URL }: Target): Database {
  if (!db) throw new ModelwrightError("No database is named. Give the option db, or set DATABASE_URL.");
  return connect(db);
}
