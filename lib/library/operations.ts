import type { Design } from "../design/design";
import type { Dialect } from "../design/dialect";
import { ModelwrightError } from "../design/error";
import { checkDesign } from "../design/file";
import { openEngine } from "../engines";
import { loadSource } from "../import/source";
import { takeDialect } from "../schema/conversion";
import type { Engine } from "../upgrade/engine";
import type { ApplyOptions, Choices, HistoryEntry, KeptItem, Outcome, Plan } from "../upgrade/plan";

/** A design, or what the command line takes as a SOURCE: a design file, a database's URL, a file or a folder. A list holds the classes of model files. */
export type Source = Design | string | readonly object[];

export interface Target {
  /** `postgres://…`, `mysql://…` or `sqlite:PATH`. It defaults to `DATABASE_URL`. */
  db?: string;
}

/** What an upgrade would do. It changes nothing. */
export async function plan(source: Source, options: Target & Choices = {}): Promise<Plan> {
  const engine = engineOf(options);
  return engine.planUpgrade(await designFrom(source, engine.dialect), options);
}

/** Brings the database to the design, but for destructive steps that are not approved. */
export async function upgrade(source: Source, options: Target & ApplyOptions = {}): Promise<Outcome> {
  const engine = engineOf(options);
  return engine.applyUpgrade(await designFrom(source, engine.dialect), options);
}

/** Undoes the last upgrade, or with `undoRevert` the last revert. */
export async function revert(options: Target & ApplyOptions = {}): Promise<Outcome> {
  return engineOf(options).applyRevert(options);
}

/** The database's upgrades and reverts, the latest first. */
export async function history(options: Target = {}): Promise<HistoryEntry[]> {
  return engineOf(options).readHistory();
}

/** Gives one item of an entry's kept data to `write`, piece by piece, as CSV. */
export async function downloadKept(
  options: Target & KeptItem,
  write: (text: string) => void | Promise<void>,
): Promise<void> {
  return engineOf(options).downloadKept(options, write);
}

export async function designFrom(source: Source, target: Dialect): Promise<Design> {
  if (Array.isArray(source))
    return takeDialect(await (await import("../import/models/classes")).designOfClasses(source), target);
  return typeof source === "string" ? (await loadSource(source, { target })).design : checkDesign(source);
}

export function engineOf({ db = process.env.DATABASE_URL }: Target): Engine {
  if (!db) throw new ModelwrightError("No database is named. Give the option db, or set DATABASE_URL.");
  return openEngine(db);
}
