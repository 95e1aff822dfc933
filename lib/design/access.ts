import { z } from "zod";
import { columnIdSchema } from "./id";

/** Stands for every role. PostgreSQL lets no role have this name. */
export const PUBLIC = "public";

/** What can be granted on each class of object, by the word that ALTER DEFAULT PRIVILEGES has for the class. */
export const PRIVILEGES_ON = {
  tables: ["SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE", "REFERENCES", "TRIGGER", "MAINTAIN"],
  sequences: ["USAGE", "SELECT", "UPDATE"],
  functions: ["EXECUTE"],
  types: ["USAGE"],
  schemas: ["USAGE", "CREATE"],
} as const;
export type ObjectClass = keyof typeof PRIVILEGES_ON;
export const COLUMN_PRIVILEGES = ["SELECT", "INSERT", "UPDATE", "REFERENCES"] as const;

const privilegeSchema = z.enum(["ALL", ...PRIVILEGES_ON.tables, "USAGE", "EXECUTE", "CREATE"]);
export type Privilege = z.infer<typeof privilegeSchema>;

const roleSchema = z.string().min(1);
const revocationSchema = z.strictObject({ role: roleSchema, privileges: z.array(privilegeSchema) });
const grantSchema = z.strictObject({
  ...revocationSchema.shape,
  /** WITH GRANT OPTION. */
  grantable: z.boolean().optional(),
});
export type DesignGrant = z.infer<typeof grantSchema>;

const rights = {
  grants: z.array(grantSchema).optional(),
  /** What a role must not have even where PostgreSQL or default privileges give it. A grant of the same privilege wins. */
  revokes: z.array(revocationSchema).optional(),
};
const rightsSchema = z.strictObject(rights);
export type Rights = z.infer<typeof rightsSchema>;

export const objectAccessSchema = z.strictObject({
  /** Left out, a new object belongs to the role that makes it, and an existing one keeps its owner. */
  owner: roleSchema.optional(),
  ...rights,
});
export type ObjectAccess = z.infer<typeof objectAccessSchema>;

export const definitionAccessSchema = z.strictObject({
  ...objectAccessSchema.shape,
  /** Of a view or a partition, by name. */
  columns: z.array(z.strictObject({ name: z.string(), grants: z.array(grantSchema) })).optional(),
});

export const tableAccessSchema = z.strictObject({
  ...objectAccessSchema.shape,
  columns: z.array(z.strictObject({ columnId: columnIdSchema, grants: z.array(grantSchema) })).optional(),
  /** Those that identity and serial columns own. */
  sequences: z.array(z.strictObject({ columnId: columnIdSchema, ...rights })).optional(),
});
export type TableAccess = z.infer<typeof tableAccessSchema>;

/** ALTER DEFAULT PRIVILEGES: what objects get when they are made. */
const defaultRightsSchema = z.strictObject({
  on: z.enum(["tables", "sequences", "functions", "types", "schemas"]),
  /** The role whose new objects it is for. Left out, the one that runs the upgrade. */
  creator: roleSchema.optional(),
  /** Left out, every schema. */
  schema: z.string().optional(),
  ...rights,
});
export type DefaultRights = z.infer<typeof defaultRightsSchema>;

export const designAccessSchema = z.strictObject({
  /** Roles that the design speaks for even where it grants them nothing. */
  roles: z.array(roleSchema).optional(),
  publicSchema: rightsSchema.optional(),
  defaults: z.array(defaultRightsSchema).optional(),
});
export type DesignAccess = z.infer<typeof designAccessSchema>;
