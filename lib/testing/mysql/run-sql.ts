import type { RowDataPacket } from "mysql2/promise";

/** Runs any number of statements on a connection of its own, and gives the rows of the last. */
export async function runMysql(url: string, sql: string): Promise<RowDataPacket[]> {
  const { createConnection } = await import("mysql2/promise");
  const connection = await createConnection({
    uri: url,
    multipleStatements: true,
    dateStrings: true,
    allowPublicKeyRetrieval: true,
  });
  try {
    const [result, fields] = await connection.query<RowDataPacket[]>(sql);
    const isSeveral = fields?.some((field) => field === undefined || Array.isArray(field));
    const last = isSeveral ? result.at(-1) : result;
    return Array.isArray(last) ? last : [];
  } finally {
    await connection.end();
  }
}
