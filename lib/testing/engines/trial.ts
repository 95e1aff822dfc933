import type { Design } from "../../design/design";
import { openEngine } from "../../engines";
import { importUrl } from "../../import/database/by-url";
import type { Engine } from "../../upgrade/engine";

/** A SQLite or MySQL database for one test, read by the database's own means and never by ours. */
export interface TrialDatabase {
  url: string;
  /** Runs any number of statements, with foreign keys on. */
  run(sql: string): Promise<unknown>;
  /** The first value of a query's first row, as text. */
  value(sql: string): Promise<string>;
  /** A sorted line for each fact about the schema, free of the order of columns, and without Modelwright's own tables. */
  facts(): Promise<string[]>;
  /** The same for each row, with its values exactly as they are stored, in the order of its columns. */
  rows(): Promise<string[]>;
}

/** Makes a database from some SQL. */
export type MakeDatabase = (sql?: string) => Promise<TrialDatabase>;

export function engineOf({ url }: TrialDatabase): Engine {
  return openEngine(url);
}

export async function designOf({ url }: TrialDatabase): Promise<Design> {
  return (await importUrl(url, "trial")).design;
}

export async function stateOf(database: TrialDatabase): Promise<Record<"facts" | "rows", string[]>> {
  return { facts: await database.facts(), rows: await database.rows() };
}
