import { messageOf } from "../../../design/error";
import type { Table } from "../../../schema/schema";
import { errorNumber } from "../connect/failure";
import type { Session } from "../connect/session";
import { readCreateTable } from "../ddl";
import { createTableSql } from "../plan/clauses";

const TRIAL = "modelwright_trial";
/** No right to make a temporary table, or a server that takes no write. */
const NOT_ALLOWED = [1044, 1142, 1290, 1792, 1836];

/** `spelled` has the table's columns, its checks as `check_0` and so on, and its indexes, as the server prints them. */
export type Trial = { spelled?: Table } | { refusal: string } | { isNotAllowed: true };

/** Makes tables as temporary ones, which no other session sees and no replica gets. */
export class Trials {
  /** The server would not make one, so some spellings could not be compared. */
  wasNotAllowed = false;
  private readonly known = new Map<string, Trial>();

  constructor(private readonly session: Session) {}

  async of(table: Table): Promise<Trial> {
    const { session } = this;
    const sql = createTableSql(asTemporary(table), session.server.isMariadb, "TEMPORARY TABLE");
    const trial = this.known.get(sql) ?? (await this.make(sql, table.name));
    this.known.set(sql, trial);
    return trial;
  }

  private async make(sql: string, name: string): Promise<Trial> {
    const { session } = this;
    try {
      await session.execute(sql);
    } catch (error) {
      const number = errorNumber(error);
      if (number === undefined) throw error;
      return NOT_ALLOWED.includes(number)
        ? { isNotAllowed: true }
        : { refusal: messageOf(error).replaceAll(TRIAL, name).replace(/\.$/, "") };
    }
    const [[, text] = []] = await session.texts(`SHOW CREATE TABLE ${TRIAL}`);
    await session.execute(`DROP TEMPORARY TABLE ${TRIAL}`);
    return { spelled: readCreateTable(text ?? "", session.server.isMariadb) };
  }
}

/** Without what only a lasting table can have. */
function asTemporary(table: Table): Table {
  const checks = table.constraints
    .filter((rule) => rule.kind === "check")
    .map((rule, place) => ({ ...rule, name: `check_${place}` }));
  return {
    ...table,
    name: TRIAL,
    columns: table.columns.map(({ ownCheck: _, ...column }) => column),
    indexes: table.indexes.filter(({ method }) => method !== "fulltext" && method !== "spatial"),
    constraints: [...table.constraints.filter(({ kind }) => kind === "primaryKey"), ...checks],
    rowFormat: table.rowFormat === "compressed" ? undefined : table.rowFormat,
    parameters: undefined,
    partitionBy: undefined,
  };
}

/** Has the server read a statement without running it. Gives its error, if it has one. */
export async function prepare(session: Session, quoted: string): Promise<unknown> {
  try {
    await session.execute(`PREPARE ${TRIAL} FROM ${quoted}`);
    return undefined;
  } catch (error) {
    if (errorNumber(error) === undefined) throw error;
    return error;
  }
}
