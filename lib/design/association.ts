import { z } from "zod";
import { columnIdSchema, idSchema } from "./id";
import { deferrableSchema } from "./rule";

/** Left out, a foreign key has PostgreSQL's NO ACTION. */
const actionSchema = z.enum(["restrict", "cascade", "setNull", "setDefault"]);
export type ReferentialAction = z.infer<typeof actionSchema>;

const foreignKeyOptionsSchema = z.strictObject({
  name: z.string().optional(),
  onUpdate: actionSchema.optional(),
  /** The columns that `setNull` or `setDefault` changes on delete, where it is not all of them. */
  onDeleteColumnIds: z.array(columnIdSchema).optional(),
  /** On SQLite it is written without the target's columns. That means the same, where they are the primary key. */
  toKey: z.boolean().optional(),
  matchFull: z.boolean().optional(),
  /** The last column of each side is a range (PostgreSQL 18). */
  period: z.boolean().optional(),
  deferrable: deferrableSchema.optional(),
  notValid: z.boolean().optional(),
  notEnforced: z.boolean().optional(),
  comment: z.string().optional(),
});
export type ForeignKeyOptions = z.infer<typeof foreignKeyOptionsSchema>;

const named = { id: idSchema, name: z.string() };

/** Keeps an association of the exported classes to some of its records. The columns are the target's. */
const scopeSchema = z.strictObject({
  /** Each column must hold one of its values. */
  where: z
    .array(
      z.strictObject({
        columnId: columnIdSchema,
        values: z.array(z.union([z.string(), z.number(), z.boolean(), z.null()])),
      }),
    )
    .optional(),
  orderBy: z.array(z.strictObject({ columnId: columnIdSchema, descending: z.boolean().optional() })).optional(),
  limit: z.int().min(0).optional(),
});
export type AssociationScope = z.infer<typeof scopeSchema>;

const belongsToSchema = z.strictObject({
  kind: z.literal("belongsTo"),
  ...named,
  targetId: idSchema,
  /** Columns that the model already has. With these the association makes no column, and `column` and `required` do nothing. */
  columnIds: z.array(columnIdSchema).optional(),
  /** The column to make, where it is not `<name>_id`. */
  column: z.string().optional(),
  /** What it points at, where that is not the target's primary key. */
  targetColumnIds: z.array(columnIdSchema).optional(),
  required: z.boolean().optional(),
  /** False suppresses the index. */
  index: z.boolean().optional(),
  onDelete: actionSchema.optional(),
  /** False switches the foreign key off. */
  foreignKey: z.union([z.literal(false), foreignKeyOptionsSchema]).optional(),
});
export type BelongsTo = z.infer<typeof belongsToSchema>;

const polymorphicSchema = z.strictObject({
  kind: z.literal("polymorphic"),
  ...named,
  targetIds: z.array(idSchema),
  /** `pair` (the default) makes `<name>_id` and `<name>_type`; `keys` makes one foreign key for each target. */
  storage: z.enum(["pair", "keys"]).optional(),
  /** What the type column holds for a row of a subclass. `base` is the default, as in ActiveRecord. */
  stores: z.enum(["base", "subclass"]).optional(),
  /** A pair that the model already has, in place of a derived one. */
  pair: z.strictObject({ idColumnId: columnIdSchema, typeColumnId: columnIdSchema }).optional(),
  required: z.boolean().optional(),
  index: z.boolean().optional(),
  onDelete: actionSchema.optional(),
});
export type Polymorphic = z.infer<typeof polymorphicSchema>;

/** Reads the belongs-to or polymorphic association `inverseId` of the model `targetId` from the other side. */
const hasSchema = z.strictObject({
  kind: z.enum(["hasOne", "hasMany"]),
  ...named,
  targetId: idSchema,
  inverseId: idSchema,
  scope: scopeSchema.optional(),
});
export type Has = z.infer<typeof hasSchema>;

/** Follows this model's association `throughId`, then the association `sourceId` of the model found there. */
const throughSchema = z.strictObject({
  kind: z.enum(["hasOneThrough", "hasManyThrough"]),
  ...named,
  /** Where the source is polymorphic, this picks the one type to follow. */
  targetId: idSchema,
  throughId: idSchema,
  sourceId: idSchema,
  scope: scopeSchema.optional(),
});
export type Through = z.infer<typeof throughSchema>;

/** Declared on one of the two models, and readable from both. */
const manyToManySchema = z.strictObject({
  kind: z.literal("manyToMany"),
  ...named,
  targetId: idSchema,
  /** Its name on the target, where that is not the owner's plural. */
  inverseName: z.string().optional(),
  joinTable: z.string().optional(),
  ownerColumn: z.string().optional(),
  targetColumn: z.string().optional(),
  /** False switches both foreign keys off. */
  foreignKeys: z.boolean().optional(),
  /** It holds for the side that declares the association. */
  scope: scopeSchema.optional(),
});
export type ManyToMany = z.infer<typeof manyToManySchema>;

export const associationSchema = z.discriminatedUnion("kind", [
  belongsToSchema,
  polymorphicSchema,
  hasSchema,
  throughSchema,
  manyToManySchema,
]);
export type Association = z.infer<typeof associationSchema>;
