import { z } from "zod";

/** What only SQL can say of a column. One that is left out stays as the database has it, unless the design is `exact`. */
export const columnDetailsSchema = z.strictObject({
  storage: z.enum(["plain", "main", "external", "extended"]).optional(),
  compression: z.enum(["pglz", "lz4"]).optional(),
  /** The statistics target. */
  statistics: z.int().min(0).max(10_000).optional(),
  /** From PostgreSQL 18 on, NOT NULL is a constraint with a name. */
  notNullName: z.string().optional(),
  /** On a field that is not required: new rows need a value, and old ones may lack it. */
  notNullNotValid: z.literal(true).optional(),
  sequenceComment: z.string().optional(),
});
export type ColumnDetails = z.infer<typeof columnDetailsSchema>;

/** What a definition's one statement cannot say. One that is left out is treated as a column's is. */
export const definitionDetailsSchema = z.strictObject({
  /** When a trigger or rule fires, if not as usual. */
  firing: z.enum(["never", "replica", "always"]).optional(),
  /** These three are a partition's. */
  replicaIdentity: z.enum(["full", "nothing"]).optional(),
  rowSecurity: z.literal(true).optional(),
  forceRowSecurity: z.literal(true).optional(),
  /** Of a partition, by column: the names of those NOT NULL constraints that its SQL would name otherwise. */
  notNullNames: z.record(z.string(), z.string()).optional(),
  /** Of a partition: the checks that are valid on it, while they are NOT VALID on its parent. */
  validChecks: z.array(z.string()).optional(),
  /** Of a sequence: the column in its schema with which it is dropped, where that is not the column's own sequence. */
  ownedBy: z.strictObject({ table: z.string(), column: z.string() }).optional(),
  /** Of a partition's index or key: the parent's index or key, of which it is the partition's share. */
  shareOf: z.string().optional(),
});
export type DefinitionDetails = z.infer<typeof definitionDetailsSchema>;

/** Whether PostgreSQL made up this name of a NOT NULL constraint, perhaps before its table or column was renamed. */
export function isMadeUpName(name: string | undefined): boolean {
  return name === undefined || /_not_null\d*$/.test(name);
}
