import { z } from "zod";
import { columnDetailsSchema } from "./details";
import { idSchema } from "./id";
import { onConflictSchema } from "./rule";
import { validationSchema } from "./validation";

/** Sequence bounds exceed what a JSON number holds exactly. */
const wholeNumberText = z.string().regex(/^-?\d+$/, "a whole number, written as text");

/** Whatever is left out takes PostgreSQL's default. */
const sequenceOptionsSchema = z.strictObject({
  name: z.string().optional(),
  type: z.enum(["smallint", "integer", "bigint"]).optional(),
  start: wholeNumberText.optional(),
  increment: wholeNumberText.optional(),
  min: wholeNumberText.optional(),
  max: wholeNumberText.optional(),
  cache: wholeNumberText.optional(),
  cycle: z.boolean().optional(),
});
export type SequenceOptions = z.infer<typeof sequenceOptionsSchema>;

const generationSchema = z.discriminatedUnion("kind", [
  /** AUTOINCREMENT on SQLite, and AUTO_INCREMENT on MySQL. */
  z.strictObject({
    kind: z.literal("identity"),
    always: z.boolean().optional(),
    sequence: sequenceOptionsSchema.optional(),
  }),
  /** The column owns a sequence, and takes its next value unless the field has a default. */
  z.strictObject({ kind: z.literal("serial"), sequence: sequenceOptionsSchema.optional() }),
  z.strictObject({ kind: z.literal("expression"), expression: z.string(), virtual: z.boolean().optional() }),
]);
export type FieldGeneration = z.infer<typeof generationSchema>;

const fieldTypeSchema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("sql"),
    /** One of its dialect's common types, or any other as SQL, such as `geometry(Point,4326)`. SQLite's may be empty. */
    name: z.string(),
    limit: z.int().optional(),
    precision: z.int().optional(),
    scale: z.int().optional(),
    unsigned: z.boolean().optional(),
    array: z.boolean().optional(),
  }),
  z.strictObject({ kind: z.literal("enum"), enumId: idSchema, array: z.boolean().optional() }),
]);
export type FieldType = z.infer<typeof fieldTypeSchema>;

const fieldDefaultSchema = z.discriminatedUnion("kind", [
  /** Text that the column's type reads as a value. It is never run. */
  z.strictObject({ kind: z.literal("value"), value: z.string() }),
  z.strictObject({ kind: z.literal("expression"), expression: z.string() }),
]);
export type FieldDefault = z.infer<typeof fieldDefaultSchema>;

export const fieldSchema = z.strictObject({
  id: idSchema,
  name: z.string(),
  /** The column, where it is not named as the field is. */
  column: z.string().optional(),
  type: fieldTypeSchema,
  required: z.boolean().optional(),
  /** Each of these two makes an index with a derived name; `unique` wins. */
  unique: z.boolean().optional(),
  indexed: z.boolean().optional(),
  default: fieldDefaultSchema.optional(),
  generation: generationSchema.optional(),
  /** A collation's name as SQL, such as `"C"`. */
  collation: z.string().optional(),
  /** These four are MySQL's. A field without a character set has its table's. */
  charset: z.string().optional(),
  /** What each UPDATE of the row sets it to, such as `CURRENT_TIMESTAMP`. */
  onUpdate: z.string().optional(),
  invisible: z.boolean().optional(),
  srid: z.int().optional(),
  /** What SQLite does with a NULL for a required field. */
  onConflict: onConflictSchema.optional(),
  comment: z.string().optional(),
  details: columnDetailsSchema.optional(),
  /** It has no column: the exported class holds its value in memory, as for a password before it is hashed. */
  virtual: z.boolean().optional(),
  /** The exported class leaves it out of `toJSON`. */
  hidden: z.boolean().optional(),
  /** The TypeScript type of its value in exported code, such as `{ dark: boolean }` or `import("../types").Theme`. */
  typescript: z.string().optional(),
  /** Exported code gives the value of this bigint field as a `bigint`, and not as a `number`. */
  exact: z.boolean().optional(),
  /** SQLite: exported code reads the column's integers as truth values or as times since 1970, or its text as JSON. */
  mode: z.enum(["boolean", "timestamp", "timestamp_ms", "json"]).optional(),
  /** Exported code gives a new row a random UUID or the time, as Drizzle's `$defaultFn` does. The database has no part in it. */
  defaultFn: z.enum(["uuid", "now"]).optional(),
  /** All but presence and acceptance let a null pass. */
  validations: z.array(validationSchema).optional(),
});
export type Field = z.infer<typeof fieldSchema>;
