import type { Design } from "../design/design";
import { messageOf } from "../design/error";
import { storedValueOf } from "../design/naming";
import { type Database, type Session, sqlState } from "../engines/postgres/connect/database";
import { inTransaction } from "../engines/postgres/connect/transaction";
import { type Compilation, compilation } from "../schema/compile";
import { displayName, type Table } from "../schema/schema";
import { quoteName, quoteNames, quoteQualified, quoteText } from "../sql/quote";
import { choicesOf, keysOf, kindsIn, type Link, parentsFirst } from "./sample-links";
import { sampleValue } from "./sample-values";

const ROWS = 8;

export interface SampleReport {
  added: number;
  /** The tables that took no row, each with PostgreSQL's reason. */
  refused: { table: string; reason: string }[];
}

/** Adds a few rows to each table of the design, with subclasses and associations filled in. */
export function addSampleRows(design: Design, database: Database): Promise<SampleReport> {
  const compiled = compilation(design);
  return database.withSession((session) =>
    inTransaction(session, "commit", async () => {
      const report: SampleReport = { added: 0, refused: [] };
      for (const table of parentsFirst(compiled)) {
        const { added, reason } = await fill(session, compiled, table);
        report.added += added;
        if (added === 0) report.refused.push({ table: displayName(table), reason });
      }
      return report;
    }),
  );
}

async function fill(session: Session, compiled: Compilation, table: Table): Promise<{ added: number; reason: string }> {
  let reason = "";
  const succeeds = async (work: () => Promise<unknown>): Promise<boolean> => {
    await session.execute("SAVEPOINT sample");
    try {
      await work();
      return true;
    } catch (error) {
      if (sqlState(error) === undefined) throw error;
      reason = messageOf(error);
      await session.execute("ROLLBACK TO SAVEPOINT sample");
      return false;
    } finally {
      await session.execute("RELEASE SAVEPOINT sample");
    }
  };
  let start = 0;
  const isThere = await succeeds(async () => {
    start = await countOf(session, quoteQualified(table));
  });
  let added = 0;
  for (let row = start + 1; isThere && row <= start + ROWS; row += 1) {
    const inserts = (isBare: boolean): Promise<boolean> =>
      succeeds(() => insertRow(session, compiled, table, row, isBare));
    // Every fourth row leaves its optional columns empty, as real rows do. What a check refuses is tried the other way.
    const isBare = row % 4 === 0;
    if ((await inserts(isBare)) || (await inserts(!isBare))) added += 1;
  }
  return { added, reason };
}

async function insertRow(
  session: Session,
  compiled: Compilation,
  table: Table,
  row: number,
  isBare: boolean,
): Promise<void> {
  const kinds = kindsIn(compiled, table);
  const kind = kinds[row % kinds.length];
  const line = kind ? [kind, ...compiled.lineage.ancestorsOf(kind)] : [];
  const own = new Set(line.flatMap(({ id, fields }) => fields.map((field) => compiled.columnOf(id, field.id))));
  const values = new Map<string, string | undefined>();
  for (const column of table.columns) {
    const owner = compiled.lineage.model(column.origin?.modelId);
    const isOfOtherKind = owner !== undefined && kinds.includes(owner) && !line.includes(owner) && !own.has(column);
    const isGiven = column.generation !== undefined || column.default?.includes("(");
    const isOptional = !column.notNull || column.default !== undefined;
    if (isOfOtherKind || isGiven || (isBare && isOptional)) continue;
    values.set(column.name, sampleValue(table, column, row, compiled.schema.enums));
  }
  const typeColumn = kind && compiled.typeColumnOf(kind.id);
  if (kind && typeColumn) values.set(typeColumn.name, storedValueOf(kind));

  const all = kinds.flatMap((other) => choicesOf(compiled, other)).flat();
  for (const { columns, type } of all) for (const name of [...columns, ...(type ? [type[0]] : [])]) values.delete(name);
  const linked = new Set(all.flatMap(({ columns }) => columns));
  const otherKeys = keysOf(table).filter(({ columns }) => !columns.every((name) => linked.has(name)));
  const choices = [...(kind ? choicesOf(compiled, kind) : []), ...otherKeys.map((link) => [link])];
  for (const [place, links] of choices.entries()) {
    const link = links[row % links.length];
    if (!link) continue;
    const found = await pickRow(session, link, row + place * Math.ceil(row / ROWS));
    for (const [index, name] of link.columns.entries()) values.set(name, found?.[index]);
    if (found && link.type) values.set(...link.type);
  }

  const given = [...values].flatMap(([name, value]) => (typeof value === "string" ? { name, value } : []));
  const content = `(${quoteNames(given.map(({ name }) => name))}) VALUES (${given.map(({ value }) => quoteText(value)).join(", ")})`;
  await session.execute(`INSERT INTO ${quoteQualified(table)} ${given.length > 0 ? content : "DEFAULT VALUES"}`);
}

async function pickRow(
  session: Session,
  { target, targetColumns, where }: Link,
  place: number,
): Promise<string[] | undefined> {
  const rows = `${quoteQualified(target)} WHERE ${where ?? "true"}`;
  const count = await countOf(session, rows);
  if (count === 0) return undefined;
  const [found] = await session.query<{ key: string[] }>(
    `SELECT json_build_array(${targetColumns.map((name) => `${quoteName(name)}::text`).join(", ")}) AS key
     FROM ${rows} ORDER BY ${quoteNames(targetColumns)} OFFSET ${(place - 1) % count} LIMIT 1`,
  );
  return found?.key;
}

async function countOf(session: Session, rows: string): Promise<number> {
  return (await session.query<{ count: number }>(`SELECT count(*)::int AS count FROM ${rows}`))[0]?.count ?? 0;
}
