import { existsSync } from "node:fs";
import { cp, mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { DatabaseThread } from "./thread";

/** Makes empty embedded databases by copying one: PGlite takes several seconds to make its own. */
export class BlankDatabase {
  private made?: Promise<void>;

  constructor(private readonly folder: string) {}

  async copyTo(target: string): Promise<void> {
    this.made ??= this.make().catch((error: unknown) => {
      this.made = undefined;
      throw error;
    });
    await this.made;
    await makeWhole(target, (draft) => cp(this.folder, draft, { recursive: true }));
  }

  private async make(): Promise<void> {
    if (existsSync(this.folder)) return;
    await makeWhole(this.folder, async (draft) => {
      const thread = new DatabaseThread(draft);
      await thread.execute("SELECT").finally(() => thread.close());
    });
  }
}

/** The folder appears whole or not at all, so that an interrupted start leaves nothing that looks damaged. */
async function makeWhole(folder: string, fill: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${folder}.draft`;
  await rm(draft, { recursive: true, force: true });
  await mkdir(dirname(draft), { recursive: true });
  await fill(draft);
  await rename(draft, folder);
}
