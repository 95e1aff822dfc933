import { z } from "zod";
import { columnIdSchema, idSchema } from "./id";

export const deferrableSchema = z.enum(["immediate", "deferred"]);
/** When a deferrable constraint is checked at first. A constraint without it is not deferrable. */
export type Deferrable = z.infer<typeof deferrableSchema>;

/** Storage parameters, such as `{ fillfactor: "70" }`. */
export const parametersSchema = z.record(z.string(), z.string());

/** What SQLite does with a row that breaks a constraint. Left out, it aborts the statement. */
export const onConflictSchema = z.enum(["rollback", "fail", "ignore", "replace"]);
export type OnConflict = z.infer<typeof onConflictSchema>;

const keyColumnOptionsSchema = z.strictObject({
  collation: z.string().optional(),
  descending: z.boolean().optional(),
  length: z.int().min(1).optional(),
});
export type KeyColumnOptions = z.infer<typeof keyColumnOptionsSchema>;

const indexKeyOptions = {
  /** MySQL indexes only so many characters or bytes of the value. */
  length: z.int().min(1).optional(),
  /** As SQL, such as `"C"`. */
  collation: z.string().optional(),
  /** As SQL, with any parameters, such as `gist_trgm_ops (siglen='32')`. */
  operatorClass: z.string().optional(),
  descending: z.boolean().optional(),
  nulls: z.enum(["first", "last"]).optional(),
};

const indexKeySchema = z.union([
  z.strictObject({ columnId: columnIdSchema, ...indexKeyOptions }),
  z.strictObject({ expression: z.string(), ...indexKeyOptions }),
]);
export type ModelIndexKey = z.infer<typeof indexKeySchema>;

/** On a partitioned table: it is made ON ONLY, and has no share on a partition but those that the design lists. */
const invalidSchema = z.boolean().optional();

export const indexSchema = z.strictObject({
  id: idSchema,
  name: z.string().optional(),
  keys: z.array(indexKeySchema),
  unique: z.boolean().optional(),
  nullsNotDistinct: z.boolean().optional(),
  /** btree when left out. */
  method: z.string().optional(),
  include: z.array(columnIdSchema).optional(),
  where: z.string().optional(),
  /** MySQL keeps it up to date, and plans no query with it. */
  invisible: z.boolean().optional(),
  parameters: parametersSchema.optional(),
  comment: z.string().optional(),
  invalid: invalidSchema,
});
export type ModelIndex = z.infer<typeof indexSchema>;

const keyOptions = {
  name: z.string().optional(),
  columnIds: z.array(columnIdSchema),
  /** On SQLite and MySQL: one for each of the columns, in their order. */
  columnOptions: z.array(keyColumnOptionsSchema).optional(),
  onConflict: onConflictSchema.optional(),
  include: z.array(columnIdSchema).optional(),
  /** The last column is a range that may not overlap (PostgreSQL 18). */
  withoutOverlaps: z.boolean().optional(),
  deferrable: deferrableSchema.optional(),
  parameters: parametersSchema.optional(),
  comment: z.string().optional(),
  invalid: invalidSchema,
};

export const keySchema = z.discriminatedUnion("kind", [
  /** A column made for the purpose, `id` unless named: an identity, or a random uuid. */
  z.strictObject({
    kind: z.literal("generated"),
    type: z.enum(["bigint", "integer", "uuid"]),
    column: z.string().optional(),
  }),
  z.strictObject({
    kind: z.literal("columns"),
    ...keyOptions,
    /** As in SQLite's own SQL, the key does not make its columns required. */
    nullable: z.boolean().optional(),
  }),
  z.strictObject({ kind: z.literal("none") }),
]);
export type ModelKey = z.infer<typeof keySchema>;

export const constraintSchema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("check"),
    id: idSchema,
    name: z.string().optional(),
    expression: z.string(),
    notValid: z.boolean().optional(),
    notEnforced: z.boolean().optional(),
    noInherit: z.boolean().optional(),
    comment: z.string().optional(),
  }),
  z.strictObject({ kind: z.literal("unique"), id: idSchema, ...keyOptions, nullsNotDistinct: z.boolean().optional() }),
  z.strictObject({
    kind: z.literal("exclusion"),
    id: idSchema,
    name: z.string().optional(),
    /** All that follows EXCLUDE, such as `USING gist (room WITH =, during WITH &&) DEFERRABLE`. */
    definition: z.string(),
    comment: z.string().optional(),
  }),
]);
export type ModelConstraint = z.infer<typeof constraintSchema>;
