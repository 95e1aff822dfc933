import { rm } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../lib/design/error";
import { serializeDesign } from "../lib/design/file";
import { replaceFile } from "../lib/disk/replace-file";
import { findDesign } from "./designs";
import { readRevision } from "./revisions";
import type { Store } from "./store";

const DELAY_MS = 5000;

/** A plain design file for each design, a few seconds behind the store: the way back from a damaged one. */
export class Backups {
  private readonly waiting = new Set<string>();
  private last = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly folder: string,
  ) {}

  /** Call it when a design was made, changed or erased. */
  note(id: string): void {
    if (this.waiting.size === 0) setTimeout(() => this.flush(), DELAY_MS).unref();
    this.waiting.add(id);
  }

  flush(): Promise<void> {
    for (const id of this.waiting) {
      this.last = this.last
        .then(() => this.write(id))
        .catch((error: unknown) => console.error(`A backup in ${this.folder} failed: ${messageOf(error)}`));
    }
    this.waiting.clear();
    return this.last;
  }

  private async write(id: string): Promise<void> {
    const file = join(this.folder, `${id}.json`);
    if (!(await findDesign(this.store, id))) return rm(file, { force: true });
    await replaceFile(file, serializeDesign((await readRevision(this.store, id)).design));
  }
}
