import { z } from "zod";
import { type Change, changeSchema } from "../design/change";
import type { Design } from "../design/design";
import { idSchema } from "../design/id";

/** A design as the store had it. Each save makes the next revision. */
export interface Revision {
  revision: number;
  design: Design;
}

export const revisionSchema = z.int32().nonnegative();

export const saveSchema = z.strictObject({
  /** The revision that the change was made on. */
  base: revisionSchema,
  saveId: idSchema,
  change: changeSchema,
});
export type Save = z.infer<typeof saveSchema>;

export interface SavedChange {
  revision: number;
  saveId: string;
  change: Change;
}

/** The store, as an open design sees it. A refusal is a `ModelwrightError`; any other error means that it is out of reach. */
export interface Remote {
  /** False where another save came first. */
  save(save: Save): Promise<boolean>;
  changesSince(revision: number): Promise<SavedChange[]>;
  designAt(revision: number): Promise<Design>;
}
