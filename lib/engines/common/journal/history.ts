import { ModelwrightError } from "../../../design/error";
import { QUOTE } from "../../../sql/dialect";
import { csvField } from "../../../upgrade/csv";
import type { HistoryEntry, KeptItem, KeptPage } from "../../../upgrade/plan";
import { withoutAsides } from "../plan/alignment";
import { VALUE } from "../plan/own-names";
import type { Row, Session } from "../session";
import { keptPrefix } from "./copies";
import type { Entry, Kept } from "./entry";
import { type Journal, readEntry, readJournal } from "./journal";

const ROWS_AT_ONCE = 20_000;

type AtHand = Kept & { before: string };

export async function readHistory(session: Session): Promise<HistoryEntry[]> {
  const journal = await readJournal(session);
  const entries: HistoryEntry[] = [];
  for (const { source: _source, ...heading } of journal.headings) {
    const entry = await readEntry(session, heading);
    const kept: HistoryEntry["kept"] = [];
    for (const item of keptBy(entry, journal))
      kept.push({
        summary: item.summary,
        rows: await countOf(session, item),
        bytes: await session.bytesOf(item.before),
      });
    entries.push({ ...heading, steps: entry.steps, kept });
  }
  return entries;
}

export async function readKept(
  session: Session,
  item: KeptItem,
  page: { offset: number; limit: number },
): Promise<KeptPage> {
  const kept = await findKept(session, item);
  const rows = await rowsOf(session, kept, page.offset, page.limit);
  return { summary: kept.summary, columns: headerOf(kept), rows, total: await countOf(session, kept) };
}

export async function downloadKept(
  session: Session,
  item: KeptItem,
  write: (text: string) => void | Promise<void>,
): Promise<void> {
  const kept = await findKept(session, item);
  let rows: Row[] = [headerOf(kept)];
  for (let offset = 0; rows.length > 0; offset += ROWS_AT_ONCE) {
    await write(rows.map((row) => `${row.map(csvField).join(",")}\n`).join(""));
    rows = await rowsOf(session, kept, offset, ROWS_AT_ONCE);
  }
}

export async function purgeKept(session: Session, entryId: number): Promise<void> {
  const { journal } = await findEntry(session, entryId);
  if (session.cannotApply) throw new ModelwrightError(session.cannotApply);
  await session.execute(dropKept(session, journal.tables, entryId));
}

export function dropKept({ sql }: Session, tables: Iterable<string>, entryId: number): string[] {
  return [...tables]
    .filter((name) => name.startsWith(keptPrefix(entryId)))
    .map((name) => `DROP TABLE ${QUOTE[sql.dialect].name(name)}`);
}

function keptBy({ undo }: Entry, { tables }: Journal): AtHand[] {
  return undo.kept.filter((item): item is AtHand => item.before !== undefined && tables.has(item.before));
}

async function findEntry(session: Session, entryId: number): Promise<{ journal: Journal; entry: Entry }> {
  const journal = await readJournal(session);
  const heading = journal.headings.find(({ id }) => id === entryId);
  if (!heading) throw new ModelwrightError(`The journal has no entry ${entryId}.`);
  return { journal, entry: await readEntry(session, heading) };
}

async function findKept(session: Session, { entryId, place }: KeptItem): Promise<AtHand> {
  const { journal, entry } = await findEntry(session, entryId);
  const kept = keptBy(entry, journal)[place];
  if (kept) return kept;
  throw new ModelwrightError(`Entry ${entryId} of the history has no kept item ${place + 1}. It may have been purged.`);
}

async function countOf(session: Session, { before }: AtHand): Promise<number> {
  return Number((await session.query(`SELECT count(*) FROM ${QUOTE[session.sql.dialect].name(before)}`))[0]?.[0]);
}

function headerOf({ columns }: Kept): string[] {
  return columns.map(({ name }) => withoutAsides(name));
}

/** Nothing writes to a copy, so its rows come in the same order each time. */
function rowsOf(session: Session, kept: AtHand, offset: number, limit: number): Promise<Row[]> {
  const { name } = QUOTE[session.sql.dialect];
  const values = kept.columns.map((column, place) =>
    session.sql.asText(
      kept.column !== undefined && place === kept.columns.length - 1 ? VALUE : name(column.name),
      column,
    ),
  );
  return session.query(
    `SELECT ${values.join(", ")} FROM ${name(kept.before)} LIMIT ${Math.trunc(limit)} OFFSET ${Math.trunc(offset)}`,
  );
}
