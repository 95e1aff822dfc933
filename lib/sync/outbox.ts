import { z } from "zod";
import { changeSchema } from "../design/change";
import { designSchema } from "../design/design";
import { newId } from "../design/id";
import { conflictSchema } from "../design/merge/conflict";
import { revisionSchema, saveSchema } from "./protocol";

const unsentSchema = z.strictObject({
  /** That of the design which the changes were made on. */
  format: designSchema.shape.format.default(1),
  base: revisionSchema,
  change: changeSchema,
  /** A save on the same base that got no answer, and may have arrived. */
  unanswered: saveSchema.optional(),
  conflicts: z.array(conflictSchema),
});
export type Unsent = z.infer<typeof unsentSchema>;

export type Shelf = Pick<Storage, "length" | "key" | "getItem" | "setItem" | "removeItem">;

/** Keeps one tab's unsaved work in the browser, so that it outlasts the tab. */
export class Outbox {
  private readonly prefix: string;
  private readonly key: string;

  constructor(
    private readonly shelf: Shelf,
    designId: string,
  ) {
    this.prefix = `modelwright.unsent.${designId}.`;
    this.key = this.prefix + newId();
  }

  /** False where the browser has no room for it. */
  keep(unsent: Unsent): boolean {
    try {
      if (unsent.change.length + unsent.conflicts.length === 0 && !unsent.unanswered) this.shelf.removeItem(this.key);
      else this.shelf.setItem(this.key, JSON.stringify(unsent));
      return true;
    } catch {
      return false;
    }
  }

  /** What other tabs on this design have left. If one is still open, both send the same edits, which merge. */
  leftovers(): { unsent: Unsent; clear(): void }[] {
    const keys = Array.from({ length: this.shelf.length }, (_, place) => this.shelf.key(place) ?? "");
    return keys
      .filter((key) => key.startsWith(this.prefix) && key !== this.key)
      .flatMap((key) => {
        try {
          const unsent = unsentSchema.parse(JSON.parse(this.shelf.getItem(key) ?? ""));
          return { unsent, clear: () => this.shelf.removeItem(key) };
        } catch {
          return [];
        }
      });
  }
}
