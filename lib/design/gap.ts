import type { Gap } from "./design";

export type TablePart = NonNullable<Gap["part"]>;
/** What a gap bears on. */
export type Bearing = Pick<Gap, "tables" | "part">;

export function bearingOn(part: TablePart, ...tables: { schema: string; name: string }[]): Bearing {
  return tables.length > 0 ? { tables: tables.map(({ schema, name }) => ({ schema, name })), part } : {};
}

/** Whether its tables, without the missing part, could take rows or readers that the source refuses. */
export function holdsTables({ part }: Gap): boolean {
  return part !== undefined && part !== "default" && part !== "index";
}
