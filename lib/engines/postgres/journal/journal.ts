import { ModelwrightError } from "../../../design/error";
import { quoteText } from "../../../sql/quote";
import { type Bindings, noBindings } from "../../../upgrade/match/bindings";
import type { HistoryEntry } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import type { Undo } from "./undo";

/** Each entry carries the format of its JSON columns. A later format must still read this one. */
export const JOURNAL_FORMAT = 1;
export const JOURNAL_SCHEMA = "modelwright";

/** What a plan needs to know of the database and its journal. */
export interface Journal {
  version: number;
  database: string;
  isReadOnly: boolean;
  hasSchema: boolean;
  exists: boolean;
  mayRead: boolean;
  mayWrite: boolean;
  /** 0 when there is no entry. */
  lastId: number;
  bindings: Bindings;
}

const STATE = `SELECT current_setting('server_version_num')::int / 10000 AS version, current_database()::text AS database,
    current_setting('transaction_read_only') = 'on' AS "isReadOnly", space IS NOT NULL AS "hasSchema", journal IS NOT NULL AS exists,
    coalesce(has_schema_privilege(space, 'USAGE') AND has_table_privilege(journal, 'SELECT'), false) AS "mayRead",
    CASE WHEN space IS NULL THEN has_database_privilege(current_database(), 'CREATE')
      ELSE has_schema_privilege(space, 'USAGE') AND has_schema_privilege(space, 'CREATE') AND (journal IS NULL
        OR has_table_privilege(journal, 'SELECT') AND has_table_privilege(journal, 'INSERT') AND has_table_privilege(journal, 'UPDATE'))
    END AS "mayWrite"
  FROM (SELECT oid AS space FROM pg_namespace WHERE nspname = 'modelwright' UNION ALL SELECT NULL ORDER BY 1 LIMIT 1) spaces
  LEFT JOIN LATERAL (SELECT oid AS journal FROM pg_class WHERE relnamespace = space AND relname = 'journal') journals ON true`;

export async function readJournal(session: Session): Promise<Journal> {
  const [state] = await session.query<Omit<Journal, "lastId" | "bindings">>(STATE);
  if (!state) throw new Error("The state query gives one row.");
  const [last] = state.mayRead ? await readBindings(session, "true") : [];
  return { ...state, lastId: last?.id ?? 0, bindings: last?.bindings ?? noBindings() };
}

/** Those of the latest entry that meets the condition. */
export async function readBindings(session: Session, where: string): Promise<{ id: number; bindings: Bindings }[]> {
  const rows = await session.query<{ id: number; format: number; bindings: Bindings }>(
    `SELECT id, format, bindings FROM modelwright.journal WHERE ${where} ORDER BY id DESC LIMIT 1`,
  );
  for (const row of rows) requireKnownFormat(row);
  return rows;
}

export function requireKnownFormat({ format }: { format: number }): void {
  if (format <= JOURNAL_FORMAT) return;
  throw new ModelwrightError(
    `This database's journal has format ${format}, written by a newer Modelwright. This one reads up to ${JOURNAL_FORMAT}: update it.`,
  );
}

/** The statements that make the journal, where the database has none. */
export function journalCreation({ hasSchema, exists }: Journal): string[] {
  const table = `CREATE TABLE modelwright.journal (
  id integer PRIMARY KEY,
  format integer NOT NULL,
  kind text NOT NULL,
  state text NOT NULL,
  applied_at timestamptz NOT NULL DEFAULT now(),
  applied_role text NOT NULL DEFAULT current_user,
  applied_by text,
  design_name text NOT NULL,
  steps json NOT NULL,
  bindings json NOT NULL,
  undo json NOT NULL,
  design json
)`;
  return [...(hasSchema ? [] : ["CREATE SCHEMA modelwright"]), ...(exists ? [] : [table])];
}

export interface Entry extends Pick<HistoryEntry, "id" | "kind" | "state" | "designName" | "steps"> {
  by?: string;
  bindings: Bindings;
  undo: Undo;
  design?: object;
}

/** Values stand in the text, so that a script can hold the same statement. */
export function insertEntry({ id, kind, state, by, designName, steps, bindings, undo, design }: Entry): string {
  const values = [
    id,
    JOURNAL_FORMAT,
    quoteText(kind),
    quoteText(state),
    by === undefined ? "NULL" : quoteText(by),
    quoteText(designName),
  ];
  return `INSERT INTO modelwright.journal (id, format, kind, state, applied_by, design_name, steps, bindings, undo, design)
VALUES (${[...values, json(steps), json(bindings), json(undo), json(design)].join(", ")})`;
}

export function updateEntry({ id, state, steps, bindings }: Entry): string {
  return `UPDATE modelwright.journal SET state = ${quoteText(state)}, steps = ${json(steps)}, bindings = ${json(bindings)} WHERE id = ${id}`;
}

export function markReverted(id: number): string {
  return `UPDATE modelwright.journal SET state = 'reverted' WHERE id = ${id}`;
}

function json(value: object | undefined): string {
  return value === undefined ? "NULL" : quoteText(JSON.stringify(value));
}
