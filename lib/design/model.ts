import { z } from "zod";
import { tableAccessSchema } from "./access";
import { associationSchema } from "./association";
import { referenceRowSchema } from "./data";
import { fieldSchema } from "./field";
import { columnIdSchema, idSchema } from "./id";
import { constraintSchema, indexSchema, keySchema, parametersSchema } from "./rule";

const typeColumnSchema = z.strictObject({
  /** The column to make, where it is not `type`. */
  column: z.string().optional(),
  /** A column that the model already has, in place of a derived one. */
  columnId: columnIdSchema.optional(),
  /** False suppresses the index. */
  index: z.boolean().optional(),
});

const tableOptionsSchema = z.strictObject({
  /** These two are SQLite's. */
  strict: z.boolean().optional(),
  withoutRowid: z.boolean().optional(),
  /** These four are MySQL's. One that is left out stays as the table has it, and a new table gets the database's default. */
  engine: z.string().optional(),
  charset: z.string().optional(),
  collation: z.string().optional(),
  rowFormat: z.string().optional(),
  unlogged: z.boolean().optional(),
  /** Those of the TOAST table start with `toast.`. On MySQL they are the other table options, such as `key_block_size`. */
  parameters: parametersSchema.optional(),
  /** All that follows PARTITION BY, such as `RANGE (day)`. */
  partitionBy: z.string().optional(),
  /** PostgreSQL's own INHERITS: the table takes the columns of these models' tables. */
  inheritsIds: z.array(idSchema).optional(),
  rowSecurity: z.boolean().optional(),
  forceRowSecurity: z.boolean().optional(),
  /** What tells a changed row apart for logical replication. `ruleId` is that of a unique index or constraint. */
  replicaIdentity: z.union([z.enum(["default", "full", "nothing"]), z.strictObject({ ruleId: z.string() })]).optional(),
});
export type TableOptions = z.infer<typeof tableOptionsSchema>;

export const modelSchema = z.strictObject({
  id: idSchema,
  name: z.string(),
  /** A concrete parent shares its table with this model; an abstract one lends its fields. */
  parentId: idSchema.optional(),
  abstract: z.boolean().optional(),
  /** What type columns hold for this model, where it is not the name. */
  storedAs: z.string().optional(),

  // These describe a table, so they do nothing on a subclass.
  table: z.string().optional(),
  schema: z.string().optional(),
  /** Left out, the key is a bigint identity named `id`. */
  key: keySchema.optional(),
  timestamps: z.boolean().optional(),
  /** Present, it gives the table a type column even while the model has no subclass. */
  typeColumn: typeColumnSchema.optional(),
  options: tableOptionsSchema.optional(),
  access: tableAccessSchema.optional(),
  /** The design points at this table, and never makes, changes or drops it. */
  external: z.boolean().optional(),
  comment: z.string().optional(),

  fields: z.array(fieldSchema).default([]),
  associations: z.array(associationSchema).default([]),
  indexes: z.array(indexSchema).default([]),
  constraints: z.array(constraintSchema).default([]),
  /** Reference rows, which upgrades keep in step by key. */
  rows: z.array(referenceRowSchema).optional(),
});
export type Model = z.infer<typeof modelSchema>;
