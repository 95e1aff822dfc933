import { ModelwrightError } from "../../../design/error";
import { quoteText } from "../../../sql/quote";
import { type Bindings, noBindings } from "../../../upgrade/match/bindings";
import type { Session } from "../connect/database";
import type { Entry, Undo } from "./entry";
import { fromFormat1, type UndoOfFormat1 } from "./format-1";
import { closeSchema, closeTable } from "./privacy";

/** Each entry carries the format of its JSON columns. A later format must still read this one. */
const JOURNAL_FORMAT = 2;
export const JOURNAL_SCHEMA = "modelwright";

/** What a plan needs to know of the database and its journal. */
export interface Journal {
  version: number;
  database: string;
  /** Tells it from a database of the same name elsewhere, and from one that was made anew. */
  identity: string;
  /** Those that say how this connection reads and prints values, and that we leave as the database has them. */
  settings: Record<string, string>;
  isReadOnly: boolean;
  hasSchema: boolean;
  exists: boolean;
  mayRead: boolean;
  mayWrite: boolean;
  /** 0 when there is no entry. */
  lastId: number;
  /** The highest entry that has kept a table. It is above `lastId` where a crash has emptied an unlogged journal. */
  lastKeptId: number;
  /** The last entry is a low-lock upgrade that was interrupted. */
  isUnfinished: boolean;
  bindings: Bindings;
}

const STATE = `SELECT current_setting('server_version_num')::int / 10000 AS version, current_database()::text AS database,
    concat_ws(' ', inet_server_addr(), inet_server_port(), (SELECT oid FROM pg_database WHERE datname = current_database())) AS identity,
    (SELECT json_object_agg(name, current_setting(name)) FROM unnest('{TimeZone,DateStyle,lc_monetary}'::text[]) name) AS settings,
    (SELECT coalesce(max(substring(relname FROM '^kept_([0-9]{1,9})_')::int), 0) FROM pg_class WHERE relnamespace = space) AS "lastKeptId",
    current_setting('transaction_read_only') = 'on' AS "isReadOnly", space IS NOT NULL AS "hasSchema", journal IS NOT NULL AS exists,
    coalesce(has_schema_privilege(space, 'USAGE') AND has_table_privilege(journal, 'SELECT') AND NOT (unlogged AND pg_is_in_recovery()), false) AS "mayRead",
    CASE WHEN space IS NULL THEN has_database_privilege(current_database(), 'CREATE')
      ELSE has_schema_privilege(space, 'USAGE') AND has_schema_privilege(space, 'CREATE') AND (journal IS NULL
        OR has_table_privilege(journal, 'SELECT') AND has_table_privilege(journal, 'INSERT') AND has_table_privilege(journal, 'UPDATE'))
    END AS "mayWrite"
  FROM (SELECT oid AS space FROM pg_namespace WHERE nspname = 'modelwright' UNION ALL SELECT NULL ORDER BY 1 LIMIT 1) spaces
  LEFT JOIN LATERAL (SELECT oid AS journal, relpersistence = 'u' AS unlogged FROM pg_class WHERE relnamespace = space AND relname = 'journal') journals ON true`;

export async function readJournal(session: Session): Promise<Journal> {
  const [state] = await session.query<Omit<Journal, "lastId" | "isUnfinished" | "bindings">>(STATE);
  if (!state) throw new Error("The state query gives one row.");
  const [last] = state.mayRead
    ? await session.query<Pick<EntryRow, "id" | "format" | "state" | "bindings">>(
        "SELECT id, format, state, bindings FROM modelwright.journal ORDER BY id DESC LIMIT 1",
      )
    : [];
  if (last) requireKnownFormat(last);
  return {
    ...state,
    lastId: last?.id ?? 0,
    isUnfinished: last?.state === "unfinished",
    bindings: last?.bindings ?? noBindings(),
  };
}

/** Whether there is a journal to read. It throws where there is one that this role may not. */
export function isReadable({ exists, mayRead }: Journal): boolean {
  if (exists && !mayRead)
    throw new ModelwrightError(
      "This role may not read the journal. Grant it USAGE on the schema modelwright and SELECT on its tables.",
    );
  return exists;
}

/** The condition for the upgrades whose changes are in the database. */
export const STANDING = "kind = 'upgrade' AND state <> 'reverted'";

export const APPLIED = `concat_ws(' as ', applied_by, applied_role) AS by, design_name AS "designName",
  to_char(applied_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS "appliedAt"`;

type EntryRow = Omit<Entry, "undo" | "design"> & { format: number; undo: Undo | UndoOfFormat1; design: string | null };

/** The latest entry that meets the condition, in today's format. */
export async function readEntry(session: Session, where: string): Promise<Entry | undefined> {
  const [row] = await session.query<EntryRow>(
    `SELECT id, format, kind, state, ${APPLIED}, steps, bindings, undo, design::text
     FROM modelwright.journal WHERE id = (SELECT max(id) FROM modelwright.journal WHERE ${where})`,
  );
  if (!row) return undefined;
  requireKnownFormat(row);
  const { format: _format, undo, design, ...entry } = row;
  return {
    ...entry,
    undo: "touched" in undo ? undo : fromFormat1(undo, entry.bindings, entry.state),
    design: design ?? undefined,
  };
}

function requireKnownFormat({ format }: { format: number }): void {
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
  return [
    ...(hasSchema ? [] : ["CREATE SCHEMA modelwright", closeSchema("modelwright")]),
    ...(exists ? [] : [table, closeTable("modelwright.journal")]),
  ];
}

/** `by` is without the role, which the server adds. */
export type NewEntry = Omit<Entry, "appliedAt" | "by"> & { by?: string };

/** Values stand in the text, so that a script can hold the same statement. */
export function insertEntry(entry: NewEntry): string {
  const values = {
    id: String(entry.id),
    kind: text(entry.kind),
    applied_by: text(entry.by),
    ...changing(entry),
    ...aim(entry),
  };
  return `INSERT INTO modelwright.journal (${Object.keys(values).join(", ")})\nVALUES (${Object.values(values).join(", ")})`;
}

/** It writes only what differs from `stored`. With none it writes all, since a resumption may have another design. */
export function updateEntry(entry: NewEntry, stored?: NewEntry): string {
  const had = stored && changing(stored);
  const values = Object.entries({ ...changing(entry), ...(!stored && aim(entry)) }).filter(
    ([name, value]) => name === "state" || value !== had?.[name],
  );
  return `UPDATE modelwright.journal SET ${values.map((pair) => pair.join(" = ")).join(", ")} WHERE id = ${entry.id}`;
}

export function markReverted(id: number): string {
  return `UPDATE modelwright.journal SET state = 'reverted' WHERE id = ${id}`;
}

function changing({ state, steps, bindings, undo }: NewEntry): Record<string, string> {
  const json = (value: object): string => text(JSON.stringify(value));
  return {
    format: String(JOURNAL_FORMAT),
    state: text(state),
    steps: json(steps),
    bindings: json(bindings),
    undo: json(undo),
  };
}

function aim({ designName, design }: NewEntry): Record<string, string> {
  return { design_name: text(designName), design: text(design) };
}

function text(value: string | undefined): string {
  return value === undefined ? "NULL" : quoteText(value);
}
