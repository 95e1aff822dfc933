// MySQL has no RETURNING, so a row is read back by its key, in the same transaction.
import { and, type Column, eq, is, SQL, sql } from "drizzle-orm";
import type { Conflict, Dialect, Queries, Select } from "./dialect";
import { RecordError } from "./errors";
import { columnOf, type Family } from "./registry";
import { parametersOf, selectionsOf } from "./rows";
import type { Row } from "./types";
import { isAbsent, isPlainValue, isSame, signatureOf } from "./values";

type Codec = Pick<Dialect, "selectionOf" | "parameterOf" | "anyOf">;
type Writes = Pick<Dialect, "hasReturning" | "insert" | "insertUnlessPresent" | "update" | "count">;

export function writesWithoutReturning(codec: Codec): Writes {
  return {
    hasReturning: false,
    async insert(queries, family, rows, conflict) {
      const writer = new Writer(codec, queries, family);
      if (!conflict) return writer.insert(rows);
      const stored: Row[] = [];
      for (const row of rows) stored.push(...(await writer.upsert(row, conflict)));
      return stored;
    },
    insertUnlessPresent(queries, table, row) {
      const [name = ""] = Object.keys(row);
      // INSERT IGNORE would also pass over a missing parent.
      return queries
        .insert(table)
        .values(row)
        .onDuplicateKeyUpdate({ set: { [name]: sql`${Reflect.get(table, name)}` } });
    },
    update: (queries, family, values, where, stored) =>
      new Writer(codec, queries, family).update(values, where, stored),
    count: (statement) => statement.then((result) => outcomeOf(result).count),
  };
}

class Writer {
  private readonly codec: Codec;
  private readonly queries: Queries;
  private readonly family: Family;

  constructor(codec: Codec, queries: Queries, family: Family) {
    this.codec = codec;
    this.queries = queries;
    this.family = family;
  }

  async insert(given: Row[]): Promise<Row[]> {
    const { key, columns, table } = this.family;
    const counted = Object.keys(columns).find((name) => Reflect.get(columnOf(this.family, name), "autoIncrement"));
    const isCounted = (row: Row): boolean => counted !== undefined && !Number(row[counted]);
    // The ids of one statement follow each other only if the server chooses them all.
    const split = given.findIndex((row) => isCounted(row) !== isCounted(given[0] ?? {}));
    if (split > 0) return [...(await this.insert(given.slice(0, split))), ...(await this.insert(given.slice(split)))];
    const rows = given.map((row) => ({ ...row }));
    for (const name of key) await this.fill(rows, name);
    const result = await this.queries
      .insert(table)
      .values(rows.map((row) => parametersOf(this.codec, this.family, row)));
    if (counted && rows.some(isCounted)) {
      const [step = 1] = rows.length > 1 ? await this.evaluate([sql`@@auto_increment_increment`]) : [];
      for (const [place, row] of rows.entries()) row[counted] = outcomeOf(result).id + BigInt(place * Number(step));
    }
    return this.readBack(rows, counted ? [counted] : key);
  }

  async update(values: Row, where: SQL | undefined, stored: Row): Promise<Row[]> {
    const { table, key } = this.family;
    const result = await this.queries
      .update(table)
      .set(parametersOf(this.codec, this.family, values))
      .where(where);
    return outcomeOf(result).count === 0 ? [] : this.readBack([{ ...stored, ...values }], key);
  }

  /** ON DUPLICATE KEY takes no condition, and acts on any unique index. So it only makes sure that a row is there, and locks it. */
  async upsert(row: Row, { by, names, guard }: Conflict): Promise<Row[]> {
    const { table, base } = this.family;
    const [first] = by;
    if (!first || by.some((name) => isAbsent(row[name]))) return this.insert([row]);
    const parameters = parametersOf(this.codec, this.family, row);
    const unchanged = { [first]: sql`${columnOf(this.family, first)}` };
    await this.queries.insert(table).values(parameters).onDuplicateKeyUpdate({ set: unchanged });
    const same = this.matching(row, by);
    const [found, twin] = await this.read(same);
    if (twin)
      throw new RecordError(`No unique index of ${base.name} is on ${by.join(" and ")}, which an upsert needs.`);
    // Another index has refused the row, and now says so.
    if (!found) return this.insert([row]);
    if (
      (
        await this.read(
          and(
            same,
            guard((name) => sql`${parameters[name] ?? null}`),
          ),
        )
      ).length === 0
    )
      return [];
    const changed = names.filter((name) => !isSame(found[name], row[name]));
    if (changed.length === 0) return [found];
    const values = Object.fromEntries(changed.map((name) => [name, name in row ? parameters[name] : sql`default`]));
    await this.queries.update(table).set(values).where(same);
    return this.read(same);
  }

  /** A key that the server would make, such as `uuid()`, is asked for first, since the row could not be found without it. */
  private async fill(rows: Row[], name: string): Promise<void> {
    const column = columnOf(this.family, name);
    for (const row of rows) row[name] ??= column.defaultFn?.() ?? column.default;
    const open = rows.filter((row) => is(row[name], SQL));
    const made =
      open.length > 0
        ? await this.evaluate(
            open.map((row) => row[name] as SQL),
            column,
          )
        : [];
    for (const [place, row] of open.entries()) row[name] = made[place];
  }

  private async evaluate(expressions: SQL[], column?: Column): Promise<unknown[]> {
    const selects = expressions.map((each, place) => sql`select ${each} as made, ${place} as place`);
    const rows = await this.queries
      .select({ made: column ? this.codec.selectionOf(column, sql`made`) : sql`made` })
      .from(sql`(${sql.join(selects, sql` union all `)}) as evaluated`)
      .orderBy(sql`place`);
    return rows.map(({ made }) => made);
  }

  /** A row that has no key to be found by stays as it was given. */
  private async readBack(rows: Row[], key: string[]): Promise<Row[]> {
    if (key.length === 0 || rows.some((row) => key.some((name) => !isPlainValue(row[name])))) return rows;
    const lists = key.map((name) =>
      this.codec.anyOf(
        columnOf(this.family, name),
        rows.map((row) => row[name]),
      ),
    );
    const signature = (row: Row): string => signatureOf(key.map((name) => row[name]));
    const found = new Map((await this.select(and(...lists))).map((row) => [signature(row), row]));
    const stored: Row[] = [];
    // The server may spell a key otherwise than it was given, as 1.50 for 1.5.
    for (const row of rows)
      stored.push(found.get(signature(row)) ?? (await this.select(this.matching(row, key)))[0] ?? row);
    return stored;
  }

  private select(where: SQL | undefined): Select {
    return this.queries.select(selectionsOf(this.codec, this.family)).from(this.family.table).where(where);
  }

  /** A locking read sees what others have committed since the transaction began. */
  private read(where: SQL | undefined): Select {
    return this.select(where).for("update");
  }

  private matching(row: Row, names: string[]): SQL | undefined {
    const values = parametersOf(this.codec, this.family, Object.fromEntries(names.map((name) => [name, row[name]])));
    return and(...names.map((name) => eq(columnOf(this.family, name), values[name])));
  }
}

/** mysql2 gives a list that starts with this, and the drivers over HTTP give it bare. */
function outcomeOf(result: unknown): { id: bigint; count: number } {
  const { insertId, affectedRows, rowsAffected } = Array.isArray(result) ? result[0] : result;
  return { id: BigInt(insertId ?? 0), count: Number(affectedRows ?? rowsAffected) };
}
