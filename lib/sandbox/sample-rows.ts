import type { Design } from "../design/design";
import { messageOf } from "../design/error";
import { storedValueOf } from "../design/naming";
import { type Compilation, compilation } from "../schema/compile";
import { displayName, type Table } from "../schema/schema";
import { QUOTE } from "../sql/dialect";
import { asTexts, type RowSession, type RowStore } from "./row-store";
import { choicesOf, keysOf, kindsIn, type Link, parentsFirst } from "./sample-links";
import { sampleValue } from "./sample-values";

const ROWS = 8;

export interface SampleReport {
  added: number;
  /** The tables that took no row, each with the database's reason. */
  refused: { table: string; reason: string }[];
}

/** Adds a few rows to each table of the design, with subclasses and associations filled in. */
export function addSampleRows(design: Design, store: RowStore): Promise<SampleReport> {
  const compiled = compilation(design);
  return store("write", async (session) => {
    const report: SampleReport = { added: 0, refused: [] };
    for (const table of parentsFirst(compiled)) {
      const { added, reason } = await fill(session, compiled, table);
      report.added += added;
      if (added === 0) report.refused.push({ table: displayName(table), reason });
    }
    return report;
  });
}

async function fill(
  session: RowSession,
  compiled: Compilation,
  table: Table,
): Promise<{ added: number; reason: string }> {
  let reason = "";
  const succeeds = async (work: () => Promise<unknown>): Promise<boolean> => {
    await session.execute("SAVEPOINT sample");
    try {
      await work();
      return true;
    } catch (error) {
      if (!session.isRefusal(error)) throw error;
      reason = messageOf(error);
      await session.execute("ROLLBACK TO SAVEPOINT sample");
      return false;
    } finally {
      await session.execute("RELEASE SAVEPOINT sample");
    }
  };
  let start = 0;
  const isThere = await succeeds(async () => {
    start = await countOf(session, session.table(table));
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
  session: RowSession,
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
    const isGiven = column.generation ?? column.autoIncrement ?? /\(|^current_/i.test(column.default ?? "");
    const isOptional = !column.notNull || column.default !== undefined;
    if (isOfOtherKind || isGiven || (isBare && isOptional)) continue;
    values.set(column.name, sampleValue(table, column, row, compiled.schema));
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

  const { name: quote, text } = QUOTE[session.dialect];
  // SQLite would store a string as it is, which a STRICT table refuses.
  const isBlob = (name: string): boolean =>
    table.columns.some((column) => column.name === name && column.type === "blob");
  const given = [...values].flatMap(([name, value]) =>
    typeof value === "string"
      ? { name: quote(name), value: isBlob(name) ? `CAST(${text(value)} AS blob)` : text(value) }
      : [],
  );
  const content = `(${given.map(({ name }) => name).join(", ")}) VALUES (${given.map(({ value }) => value).join(", ")})`;
  await session.execute(`INSERT INTO ${session.table(table)} ${given.length > 0 ? content : "DEFAULT VALUES"}`);
}

async function pickRow(
  session: RowSession,
  { target, targetColumns, where }: Link,
  place: number,
): Promise<(string | undefined)[] | undefined> {
  const rows = `${session.table(target)} WHERE ${where ?? "true"}`;
  const count = await countOf(session, rows);
  if (count === 0) return undefined;
  const columns = targetColumns.map(QUOTE[session.dialect].name);
  const [found] = await session.query(
    `SELECT ${asTexts(columns)} FROM ${rows} ORDER BY ${columns.join(", ")} LIMIT 1 OFFSET ${(place - 1) % count}`,
  );
  return found?.map((value) => value ?? undefined);
}

async function countOf(session: RowSession, rows: string): Promise<number> {
  return Number((await session.query(`SELECT ${asTexts(["count(*)"])} FROM ${rows}`))[0]?.[0]);
}
