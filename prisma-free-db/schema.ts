import { boolean, integer, json, pgSchema, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import type { Address } from "../lib/upgrade/address";

/** Raise it with a migration after which an older Modelwright would misread the store. */
export const STORE_FORMAT = 1;

/** A schema of its own, so that a team's store can share a database. */
export const storeSchema = pgSchema("modelwright_store");

const moment = (name: string) => timestamp(name, { withTimezone: true, mode: "date" });

/** One row. */
export const about = storeSchema.table("about", {
  format: integer("format").notNull(),
});

export const connections = storeSchema.table("connections", {
  id: text("id").primaryKey(),
  name: text("name").notNull().unique(),
  address: json("address").$type<Address>().notNull(),
  /** The whole URL, encrypted. */
  sealedUrl: text("sealed_url").notNull(),
  readOnly: boolean("read_only").notNull(),
  production: boolean("production").notNull(),
});

/** A design's content is its last version with the changes since. */
export const designs = storeSchema.table("designs", {
  id: text("id").primaryKey(),
  /** A copy of the document's name, for lists. */
  name: text("name").notNull(),
  revision: integer("revision").notNull(),
  /** What its Sandbox starts with. */
  seed: text("seed", { enum: ["empty", "example"] }).notNull(),
  /** Null stands for its Sandbox. */
  connectionId: text("connection_id").references(() => connections.id, { onDelete: "set null" }),
  /** The file that it is kept in step with, and the revision that the file held when we last looked. */
  file: text("file").unique(),
  fileRevision: integer("file_revision"),
  updatedAt: moment("updated_at").notNull().defaultNow(),
  deletedAt: moment("deleted_at"),
});

const ofRevision = {
  designId: text("design_id")
    .notNull()
    .references(() => designs.id, { onDelete: "cascade" }),
  revision: integer("revision").notNull(),
  savedAt: moment("saved_at").notNull().defaultNow(),
  /** The name that was given at the sign-in. */
  savedBy: text("saved_by"),
};

/** Documents are JSON in text columns: jsonb would reorder keys, and refuse some strings. */
export const versions = storeSchema.table(
  "versions",
  { ...ofRevision, name: text("name"), document: text("document").notNull() },
  (table) => [primaryKey({ columns: [table.designId, table.revision] })],
);

export const changes = storeSchema.table(
  "changes",
  {
    ...ofRevision,
    /** Chosen by the sender, who can tell by it that a save whose answer was lost did arrive. */
    saveId: text("save_id").notNull(),
    change: text("change").notNull(),
  },
  (table) => [primaryKey({ columns: [table.designId, table.revision] })],
);

/** The applies and reverts of the last days, so that any tab on any instance can show one. */
export const runs = storeSchema.table("runs", {
  id: text("id").primaryKey(),
  kind: text("kind", { enum: ["upgrade", "revert"] }).notNull(),
  designId: ofRevision.designId,
  /** Null stands for the design's Sandbox. It is no foreign key, since a run goes on when its connection is removed. */
  connectionId: text("connection_id"),
  startedBy: text("started_by"),
  startedAt: moment("started_at").notNull().defaultNow(),
  /** The last sign of life from the instance that runs it. */
  seenAt: moment("seen_at").notNull().defaultNow(),
  isCancelling: boolean("is_cancelling").notNull().default(false),
  /** Each is JSON. */
  progress: text("progress"),
  ending: text("ending"),
});
