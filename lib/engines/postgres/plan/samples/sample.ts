import type { QualifiedName } from "../../../../schema/schema";
import { quoteName, quoteText } from "../../../../sql/quote";
/** A piece of SQL for the server to read and write back in its own spelling. */
export interface Sample {
  /** Statements on temporary objects, up to where the text goes. */
  before: string;
  text: string;
  after: string;
  /** A query for the text as the server now holds it. */
  read: string;
  /** Where no temporary object can be made: a query that the server plans alike for two texts only if they mean the same. */
  query?: string;
  /** The result is no fit for another pass. */
  once?: true;
}

export type Rendering = { text: string; error?: undefined } | { text?: undefined; error: string; state: string };

export const SAMPLE = "modelwright_sample";

/** `name` is quoted already. */
export function regclass(name: string): string {
  return `${quoteText(`pg_temp.${name}`)}::regclass`;
}

/** A temporary table of the same name and columns, which hides the real one from SQL that gives no schema. */
export function copyOf(table: QualifiedName): string {
  return `CREATE TEMP TABLE ${quoteName(table.name)} (LIKE ${quoteName(table.schema)}.${quoteName(table.name)})`;
}
