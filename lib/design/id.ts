import { z } from "zod";

/** Ids never hold a dot, so an id made by `derivedId` cannot equal one that was chosen. */
export const idSchema = z.string().regex(/^[\w-]+$/, "an id is made of letters, digits, _ and -");
export type Id = string;

/** The id of a field, or of a column that a model or association derives (see `derivedId`). */
export const columnIdSchema = z.string().min(1);
export type ColumnId = string;

export function newId(): Id {
  const bytes = crypto.getRandomValues(new Uint8Array(10));
  return Array.from(bytes, (byte) => (byte % 36).toString(36)).join("");
}

/** The parts that have no entry of their own in a design. */
export type DerivedPart =
  | "key"
  | "type"
  | "created_at"
  | "updated_at"
  | "owner"
  | "target"
  | "stored"
  | "primary"
  | "foreign"
  | "index"
  | "check";

/**
 * The id of something that a model, field or association derives:
 * `derivedId(model.id, "key")` is its `id` column, `derivedId(belongsTo.id, "key")` is `owner_id`.
 * `qualifier` tells apart the columns of a composite key, or the keys of a polymorphic association.
 */
export function derivedId(ownerId: string, part: DerivedPart, qualifier?: string): string {
  return qualifier === undefined ? `${ownerId}.${part}` : `${ownerId}.${part}.${qualifier}`;
}
