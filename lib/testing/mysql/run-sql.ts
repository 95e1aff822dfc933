import type { RowDataPacket } from "mysql2/promise";

/** Runs any number of statements on a connection of its own, and gives the rows of each. */
export async function resultsOf(url: string, sql: string): Promise<RowDataPacket[][]> {
  const { createConnection } = await import("mysql2/promise");
  const connection = await createConnection({
    uri: url,
    multipleStatements: true,
    flags: ["-IGNORE_SPACE"],
    dateStrings: true,
    allowPublicKeyRetrieval: true,
  });
  try {
    const [result, fields] = await connection.query<RowDataPacket[]>(sql);
    const isSeveral = fields?.some((field) => field === undefined || Array.isArray(field));
    return (isSeveral ? result : [result]).map((rows) => (Array.isArray(rows) ? rows : []));
  } finally {
    await connection.end();
  }
}

/** The same, with the rows of the last. */
export async function runMysql(url: string, sql: string): Promise<RowDataPacket[]> {
  return (await resultsOf(url, sql)).at(-1) ?? [];
}
