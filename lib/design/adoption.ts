import { z } from "zod";
import type { Dialect } from "../sql/dialect";
import { parseType } from "./field-type";
import { columnIdSchema } from "./id";

/**
 * What an upgrade leaves as the database has it, for a source that does not say it all, such as mini_record models.
 * Where the database lacks the column or table, it is made as the design says. An edit of the part ends its adoption.
 */
export const adoptionSchema = z.strictObject({
  /** The column keeps its type, nullability, default, generation, collation and comment. It can still be renamed. */
  column: z.boolean().optional(),
  /** The column keeps its type if that differs only in what the design leaves unsaid: see `isSizedFrom`. */
  size: z.boolean().optional(),
  /** The foreign keys on this column alone stay as they are, and stand in for any that the design has on it. */
  foreignKeys: z.boolean().optional(),
  /** A column that is still to be made takes the type that the database has for this other one, the key it points at. */
  typeFrom: columnIdSchema.optional(),
  /** Under the id of a table: it keeps all its columns, indexes and constraints, and gains none. */
  table: z.boolean().optional(),
  /** A column that is NOT NULL stays so. */
  nulls: z.boolean().optional(),
  /** The column keeps its default if that is only another way to write the current time, or an empty list. */
  spelling: z.boolean().optional(),
  /** A serial column stands in for a plain identity of its type, and the other way round. SQLite's plain rowid key stands in for one with AUTOINCREMENT. */
  counter: z.boolean().optional(),
  /** Under the id of a primary key: it keeps its name, unless the design gives it one. */
  keyName: z.boolean().optional(),
  /** Under the id of a key, unique constraint or unique index: a plain one of another form on its columns stands in for it. */
  uniqueForm: z.boolean().optional(),
  /** Under the id of a constraint whose name a tool made up: one that the database has on the same columns keeps its name. */
  ruleName: z.boolean().optional(),
  /** Under the id of a foreign key: it stays `DEFERRABLE INITIALLY IMMEDIATE` where the database has it so. */
  deferral: z.boolean().optional(),
  /** A `char` column stands in for a `varchar` of its length. */
  padding: z.boolean().optional(),
  /** Under the id of a table of MySQL: it keeps its character set and collation. */
  charset: z.boolean().optional(),
  /** Under the id of an enum: the labels that the database has keep their order. */
  labelOrder: z.boolean().optional(),
});
export type Adoption = z.infer<typeof adoptionSchema>;

/** ActiveRecord reads each of these types as the plainer one, and tells them apart by options or settings. */
const SAME_WORD = new Map([
  ["smallint", "integer"],
  ["bigint", "integer"],
  ["real", "float"],
  ["timestamptz", "timestamp"],
]);

/** Whether the type `live` is the unsized type `wanted` with a size: `varchar(255)` for `varchar`, `bigint` for `integer`. */
export function isSizedFrom(wanted: string, live: string, dialect: Dialect = "postgres"): boolean {
  // There, a type that the design leaves unsized is compiled with the usual size.
  if (dialect !== "postgres") return railsWordOf(wanted) === railsWordOf(live);
  const [plain, sized] = [parseType(wanted), parseType(live)];
  if (plain.limit !== undefined || plain.precision !== undefined || plain.array !== sized.array) return false;
  return (SAME_WORD.get(plain.name) ?? plain.name) === (SAME_WORD.get(sized.name) ?? sized.name);
}

function railsWordOf(type: string): string {
  const word = /^\w*/.exec(type)?.[0] ?? "";
  return type !== "tinyint(1)" && /^\w*int(eger)?$/.test(word) && word !== "point"
    ? "integer"
    : word.replace(/^double$/, "float").replace(/^char$/, "varchar");
}
