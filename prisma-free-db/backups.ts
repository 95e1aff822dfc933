import { readdir, readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Design } from "../lib/design/design";
import { messageOf } from "../lib/design/error";
import { parseDesign, serializeDesign } from "../lib/design/file";
import { replaceFile } from "../lib/disk/replace-file";
import { createDesign, findDesign, listDesigns } from "./designs";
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

  /**
   * Fills a store that has no design, so that one which was lost or moved away does not come back empty.
   * The designs get new ids, since a tab may still hold edits to revisions that are gone. Gives how many came back.
   */
  async restore(): Promise<number> {
    if ((await listDesigns(this.store)).length > 0) return 0;
    const names = await readdir(this.folder).catch(() => []);
    const moves = await this.store.transaction(async (transaction) => {
      const restored: [from: string, to: string][] = [];
      for (const file of names.filter((name) => name.endsWith(".json")).map((name) => join(this.folder, name))) {
        const design = await readBackup(file);
        if (design) restored.push([file, this.fileOf(await createDesign(transaction, design))]);
      }
      return restored;
    });
    for (const [from, to] of moves) await rename(from, to);
    return moves.length;
  }

  private fileOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }

  private async write(id: string): Promise<void> {
    const file = this.fileOf(id);
    if (!(await findDesign(this.store, id))) return rm(file, { force: true });
    await replaceFile(file, serializeDesign((await readRevision(this.store, id)).design));
  }
}

/** One that cannot be read is left where it is, and keeps no other from coming back. */
async function readBackup(file: string): Promise<Design | undefined> {
  try {
    return parseDesign(await readFile(file, "utf8"), file);
  } catch (error) {
    console.error(`A backup was not brought back. ${messageOf(error)}`);
    return undefined;
  }
}
