import { z } from "zod";
import { designAccessSchema, objectAccessSchema } from "./access";
import { adoptionSchema } from "./adoption";
import { dataStepSchema } from "./data";
import { definitionNameSchema, definitionSchema } from "./definition";
import { columnIdSchema, idSchema } from "./id";
import { modelSchema } from "./model";

export const DESIGN_FORMAT = 2;

const enumSchema = z.strictObject({
  id: idSchema,
  name: z.string(),
  schema: z.string().optional(),
  labels: z.array(z.strictObject({ id: idSchema, name: z.string() })),
  comment: z.string().optional(),
  access: objectAccessSchema.optional(),
  /** The design's columns may have this type, and no upgrade makes, changes or drops it. */
  external: z.boolean().optional(),
});
export type DesignEnum = z.infer<typeof enumSchema>;

/** How to get past rows that stand in the way of one column's change. Both are SQL expressions. */
const answerSchema = z.strictObject({
  fill: z.string().optional(),
  /** It applies only between these two types, so that it cannot spoil a later change of the same column. */
  conversion: z.strictObject({ from: z.string(), to: z.string(), expression: z.string() }).optional(),
});
export type Answer = z.infer<typeof answerSchema>;

/** Something in an imported source that the design lacks. */
const gapSchema = z.strictObject({
  file: z.string().optional(),
  line: z.int().optional(),
  /** The start of what was skipped. */
  text: z.string(),
  reason: z.string(),
  /** The tables that it is a part of, where the source shows that. */
  tables: z.array(z.strictObject({ schema: z.string(), name: z.string() })).optional(),
  /** What it is to those tables. `table` stands for any part of them, or the whole. */
  part: z.enum(["table", "column", "default", "index", "key", "check", "policy", "trigger", "grant"]).optional(),
});
export type Gap = z.infer<typeof gapSchema>;

/** A deleted subclass. Rows that still hold its stored value become the model `becomesId`. */
const retiredModelSchema = z.strictObject({ id: idSchema, storedAs: z.string(), becomesId: idSchema });
export type RetiredModel = z.infer<typeof retiredModelSchema>;

const positionSchema = z.strictObject({ x: z.number(), y: z.number() });
export type Position = z.infer<typeof positionSchema>;

export const COLOURS = ["grey", "blue", "green", "yellow", "red", "purple", "orange", "sky", "pink"] as const;
export type Colour = (typeof COLOURS)[number];

/** A tinted area around some models. */
const groupSchema = z.strictObject({
  id: idSchema,
  name: z.string(),
  colour: z.enum(COLOURS),
  modelIds: z.array(idSchema),
  /** The enums and views in it. */
  otherIds: z.array(idSchema).optional(),
  /** It is drawn as one box. The positions of its models then say only how they stand to each other. */
  closed: z.boolean().optional(),
});
export type Group = z.infer<typeof groupSchema>;

const noteSchema = z.strictObject({ id: idSchema, text: z.string(), colour: z.enum(COLOURS) });
export type Note = z.infer<typeof noteSchema>;

/** How much of a model its box shows, from most to least. */
export const DETAILS = ["all", "keys", "names"] as const;
export type Detail = (typeof DETAILS)[number];

const sheet = {
  /** By the id of a model, an enum, a view, a note, a closed group, or a polymorphic or many-to-many association. */
  positions: z.record(idSchema, positionSchema).default({}),
  /** The detail that the diagram opens in, and that its positions leave room for. Left out, they leave room for all. */
  detail: z.enum(DETAILS).optional(),
  groups: z.array(groupSchema).optional(),
  notes: z.array(noteSchema).optional(),
};

const diagramSchema = z.strictObject({ id: idSchema, name: z.string(), modelIds: z.array(idSchema), ...sheet });
export type Diagram = z.infer<typeof diagramSchema>;

/** Nothing here changes a plan or exported code. */
const layoutSchema = z.strictObject({
  ...sheet,
  /** Pictures of chosen models, beside the one of all models. */
  diagrams: z.array(diagramSchema).optional(),
  /** Wide models and large families that are shown in full. */
  unfoldedIds: z.array(idSchema).optional(),
});

/** What is drawn on one diagram, be it that of all models or a named one. */
export type Sheet = Pick<Diagram, keyof typeof sheet>;

export const designSchema = z.strictObject({
  /** A design in an earlier format goes through `migrateDesign` on its way in, so all else sees only the newest. */
  format: z.literal([1, DESIGN_FORMAT]),
  name: z.string(),
  /** The database whose types and SQL it holds. PostgreSQL when left out. */
  dialect: z.enum(["sqlite", "mysql"]).optional(),
  models: z.array(modelSchema).default([]),
  enums: z.array(enumSchema).default([]),
  definitions: z.array(definitionSchema).default([]),
  /** Definitions that the user deleted. An upgrade proposes to remove them; other unlisted ones are left alone. */
  removedDefinitions: z.array(definitionNameSchema).default([]),
  /** With this, an upgrade also takes back what earlier upgrades granted to a role that the design no longer names. */
  access: designAccessSchema.optional(),
  /** Tables and enums never proposed for removal, as `name` or `schema.name`. `*` stands for any text. */
  ignore: z.array(z.string()).default([]),
  /** The names that a table, column, enum, label, index or stored type value had in a database, by its id, oldest first. */
  formerNames: z.record(z.string(), z.array(z.string())).default({}),
  retiredModels: z.array(retiredModelSchema).optional(),
  answers: z.record(columnIdSchema, answerSchema).default({}),
  /** In the order in which they run, each once in every database. */
  dataSteps: z.array(dataStepSchema).optional(),
  /** By the id of a column, index, constraint, table or enum. */
  adopt: z.record(z.string(), adoptionSchema).optional(),
  /** It was read from a database or from SQL, which leave nothing unsaid: what has no details is to have none, and a table that names no replica identity has the default one. */
  exact: z.boolean().optional(),
  gaps: z.array(gapSchema).default([]),
  /** The models, fields and associations that the last import had. A merge takes any other for drawn since, and keeps it. */
  importedIds: z.array(idSchema).optional(),
  layout: layoutSchema.default({ positions: {} }),
});
export type Design = z.infer<typeof designSchema>;

export function emptyDesign(name: string): Design {
  return {
    format: DESIGN_FORMAT,
    name,
    models: [],
    enums: [],
    definitions: [],
    removedDefinitions: [],
    ignore: [],
    formerNames: {},
    answers: {},
    gaps: [],
    layout: { positions: {} },
  };
}
