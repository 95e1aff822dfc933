import { z } from "zod";

/** Ids never hold a dot, so an id made by `derivedId` cannot equal one that was chosen. */
export const idSchema = z.string().regex(/^[\w-]+$/, "an id is made of letters, digits, _ and -");
export type Id = string;

/** The id of a field, or of a column that a model or association derives (see `derivedId`). */
export const columnIdSchema = z.string().min(1);
export type ColumnId = string;

const LETTERS = "0123456789abcdefghijklmnopqrstuvwxyz";
const ID_LENGTH = 10;
/** Asking for random bytes costs far more than the bytes do, so they are fetched for many ids at once. */
let unused = "";

export function newId(): Id {
  if (unused === "") {
    const bytes = crypto.getRandomValues(new Uint8Array(ID_LENGTH * 256));
    unused = Array.from(bytes, (byte) => LETTERS[byte % LETTERS.length]).join("");
  }
  const id = unused.slice(0, ID_LENGTH);
  unused = unused.slice(ID_LENGTH);
  return id;
}

/** Whether `newId` may have made it. Any other is made from a name, and so does not outlast a move to another model. */
export function isMadeUp(id: Id): boolean {
  return id.length === ID_LENGTH && [...id].every((letter) => LETTERS.includes(letter));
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
  | "check"
  /** Only former names have these: where its rows were, the link along which they have moved, and the key column that held numbers. */
  | "place"
  | "link"
  | "numbers";

/**
 * The id of something that a model, field or association derives:
 * `derivedId(model.id, "key")` is its `id` column, `derivedId(belongsTo.id, "key")` is `owner_id`.
 * `qualifier` tells apart the columns of a composite key, or the keys of a polymorphic association.
 */
export function derivedId(ownerId: string, part: DerivedPart, qualifier?: string): string {
  return qualifier === undefined ? `${ownerId}.${part}` : `${ownerId}.${part}.${qualifier}`;
}

export function isDerived(id: string, part: DerivedPart): boolean {
  return id.endsWith(derivedId("", part));
}
