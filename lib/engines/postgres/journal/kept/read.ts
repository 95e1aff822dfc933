import { ModelwrightError } from "../../../../design/error";
import { csvField } from "../../../../upgrade/csv";
import type { KeptItem, KeptPage } from "../../../../upgrade/plan";
import type { Database, Session } from "../../connect/database";
import { inTransaction } from "../../connect/transaction";
import type { Kept } from "../entry";
import { isReadable, readJournal } from "../journal";
import { keptName, keptRows, keptSizes } from "./names";

type Row = (string | null)[];
const ROWS_AT_ONCE = 5000;

export function readKept(
  database: Database,
  item: KeptItem,
  page: { offset: number; limit: number },
): Promise<KeptPage> {
  return withKept(database, item, async (session, kept, columns) => {
    const rows = await fetchRows(session, kept, `${valuesOf(kept)} OFFSET $1 LIMIT $2`, [page.offset, page.limit]);
    return { summary: kept.summary, columns, rows, total: await countKept(session, kept) };
  });
}

export function downloadKept(
  database: Database,
  item: KeptItem,
  write: (text: string) => void | Promise<void>,
): Promise<void> {
  return withKept(database, item, async (session, kept, columns) => {
    await session.execute(`DECLARE kept NO SCROLL CURSOR FOR ${valuesOf(kept)}`);
    for (
      let rows: Row[] = [columns];
      rows.length > 0;
      rows = await fetchRows(session, kept, `FETCH ${ROWS_AT_ONCE} FROM kept`)
    )
      await write(rows.map((row) => `${row.map(csvField).join(",")}\n`).join(""));
  });
}

export async function countKept(session: Session, kept: Kept): Promise<number> {
  const count =
    kept.kind === "table"
      ? `count(*)::text AS rows FROM ${keptRows(kept)}`
      : `sum(copies)::text AS rows FROM ${keptName(kept)}`;
  const [counted] = await session.query<{ rows: string | null }>(`SELECT ${count}`);
  return Number(counted?.rows ?? 0);
}

function withKept<Result>(
  database: Database,
  { entryId, place }: KeptItem,
  work: (session: Session, kept: Kept, columns: string[]) => Promise<Result>,
): Promise<Result> {
  return database.withSession((session) =>
    inTransaction(session, "read", async () => {
      const all = await keptBy(session, entryId);
      const sizeOf = await keptSizes(session);
      const kept = all.filter((one) => sizeOf(one) !== undefined)[place];
      if (!kept)
        throw new ModelwrightError(
          `Entry ${entryId} of the history has no kept item ${place + 1}. It may have been purged.`,
        );
      return work(session, kept, await columnsOf(session, kept));
    }),
  );
}

export async function keptBy(session: Session, entryId: number): Promise<Kept[]> {
  const [entry] = isReadable(await readJournal(session))
    ? await session.query<{ kept: Kept[] }>("SELECT undo->'kept' AS kept FROM modelwright.journal WHERE id = $1", [
        entryId,
      ])
    : [];
  if (!entry) throw new ModelwrightError(`The journal has no entry ${entryId}.`);
  return entry.kept;
}

async function columnsOf(session: Session, kept: Kept): Promise<string[]> {
  const { kind, key, column = "", loggedColumns } = kept;
  if (kind !== "table") return [...(key?.columns ?? []), column];
  const rows = await session.query<{ name: string }>(
    "SELECT attname::text AS name FROM pg_attribute WHERE attrelid = $1::text::regclass AND attnum > 0 ORDER BY attnum",
    [keptName(kept)],
  );
  return loggedColumns ?? rows.map(({ name }) => name);
}

/** Each row as the text of a record, which for a column is that of its key, and its old value. */
function valuesOf(kept: Kept): string {
  if (kept.kind === "table") return `SELECT ROW(kept.*)::text AS key FROM (SELECT * FROM ${keptRows(kept)}) kept`;
  return `SELECT key, before FROM (SELECT key, before, sum(copies) AS copies FROM ${keptName(kept)} GROUP BY 1, 2) kept,
    generate_series(1, copies::bigint) ORDER BY length(key), key, before`;
}

async function fetchRows(session: Session, { kind, key }: Kept, sql: string, parameters?: unknown[]): Promise<Row[]> {
  const rows = await session.query<{ key: string; before: string | null }>(sql, parameters);
  return rows.map((row) =>
    kind === "table" ? fieldsOf(row.key) : [...(key?.columns.length ? fieldsOf(row.key) : []), row.before],
  );
}

/** PostgreSQL writes a record as `(1,,"a ""b""")`: nothing for NULL, and quotes and backslashes doubled within quotes. */
function fieldsOf(record: string): Row {
  const fields: Row = [];
  let [field, isQuoted]: [string | null, boolean] = [null, false];
  for (let place = 1; place < record.length; place += 1) {
    const letter = record.charAt(place);
    if (isQuoted && (letter === '"' || letter === "\\") && record[place + 1] === letter) {
      field += letter;
      place += 1;
    } else if (letter === '"') [field, isQuoted] = [field ?? "", !isQuoted];
    else if (isQuoted || (letter !== "," && letter !== ")")) field = (field ?? "") + letter;
    else {
      fields.push(field);
      field = null;
    }
  }
  return fields;
}
