// For the column types that Drizzle lacks on SQLite.

/** SQLite's own functions write text in UTC with no zone. Other programs write ISO text, seconds or milliseconds. */
export function dateFromSqlite(value: unknown): Date {
  if (typeof value !== "string") return new Date(Math.abs(Number(value)) < 1e11 ? Number(value) * 1000 : Number(value));
  const text = value.replace(" ", "T").replace(/ (UTC$)?/, "");
  return new Date(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

/** As CURRENT_TIMESTAMP writes it, so that the two compare and sort together. */
export function dateToSqlite(date: Date): string {
  return date
    .toISOString()
    .replace("T", " ")
    .replace(/(\.000)?Z$/, "");
}

export function bigintFromSqlite(value: unknown): bigint {
  return BigInt(String(value));
}

/** Some drivers give the bare memory. */
export function bytesFromSqlite(value: unknown): Uint8Array {
  return value instanceof ArrayBuffer ? new Uint8Array(value) : (value as Uint8Array);
}
