import { z } from "zod";
import { columnIdSchema, idSchema } from "./id";

/** A reference row. Its values go by column id, as the text that the column's type reads. A value that is left out is the default. */
export const referenceRowSchema = z.strictObject({
  id: idSchema,
  values: z.record(columnIdSchema, z.string().nullable()),
});
export type ReferenceRow = z.infer<typeof referenceRowSchema>;

export const rowSetSchema = z.strictObject({
  /** The names of the columns that tell the rows apart. They are among `columns`. */
  key: z.array(z.string()),
  columns: z.array(z.string()),
  rows: z.array(z.array(z.string().nullable())),
});
/** Rows of one table, each with a value for every one of `columns`. */
export type RowSet = z.infer<typeof rowSetSchema>;

/** The id is missing where model files have been renamed by hand. The names then tell what is meant. */
const named = { name: z.string(), formerly: z.array(z.string()).optional() };

const shapeColumnSchema = z.strictObject({
  columnId: columnIdSchema.optional(),
  ...named,
  type: z.string(),
  notNull: z.literal(true).optional(),
  default: z.string().optional(),
  counts: z.enum(["identity", "serial"]).optional(),
  computed: z.string().optional(),
  /** What a type column holds for each model. */
  stored: z.array(z.strictObject({ valueId: z.string().optional(), value: z.string() })).optional(),
});
export type ShapeColumn = z.infer<typeof shapeColumnSchema>;

const shapeTableSchema = z.strictObject({
  tableId: z.string().optional(),
  schema: z.string().optional(),
  ...named,
  columns: z.array(shapeColumnSchema),
  key: z.array(z.string()).optional(),
  unique: z.array(z.array(z.string())).optional(),
  rows: rowSetSchema.optional(),
});
export type ShapeTable = z.infer<typeof shapeTableSchema>;

const shapeEnumSchema = z.strictObject({
  enumId: idSchema.optional(),
  schema: z.string().optional(),
  ...named,
  labels: z.array(z.strictObject({ labelId: idSchema.optional(), ...named })),
});
export type ShapeEnum = z.infer<typeof shapeEnumSchema>;

const waypointSchema = z.strictObject({
  tables: z.array(shapeTableSchema),
  enums: z.array(shapeEnumSchema).optional(),
});
/** The tables and columns that some SQL names, as they were when it was written. */
export type Waypoint = z.infer<typeof waypointSchema>;

const common = { id: idSchema, sql: z.string(), waypoint: waypointSchema.optional() };
/** The table and column are the first of the waypoint. */
const answer = { ...common, waypoint: waypointSchema };

export const dataStepSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("sql"), name: z.string(), ...common }),
  /** `where` narrows it to the rows of the subclass that requires the column. */
  z.strictObject({ kind: z.literal("fill"), ...answer, where: z.string().optional() }),
  z.strictObject({ kind: z.literal("conversion"), ...answer, from: z.string() }),
]);
/** SQL that changes rows. A fill or a conversion is one of the design's `answers`, as it was when it was given. */
export type DataStep = z.infer<typeof dataStepSchema>;
export type SqlStep = Extract<DataStep, { kind: "sql" }>;
export type AnswerStep = Exclude<DataStep, SqlStep>;

/** Starts the id of a step that has none but the name of its file. */
export const FILE_STEP = "step-";

export function targetOf({ waypoint }: AnswerStep): { table?: ShapeTable; column?: ShapeColumn } {
  const [table] = waypoint.tables;
  return { table, column: table?.columns[0] };
}

/** It continues a sentence: "the data step “Split names”", "the fill of people.slug". */
export function nameStep(step: DataStep): string {
  if (step.kind === "sql") return `the data step “${step.name}”`;
  const { table, column } = targetOf(step);
  return `the ${step.kind} of ${table?.name}.${column?.name}`;
}
