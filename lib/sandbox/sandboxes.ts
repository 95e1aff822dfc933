import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { ModelwrightError, messageOf } from "../design/error";
import type { Id } from "../design/id";
import type { Database } from "../engines/postgres/connect/database";
import type { BlankDatabase } from "./blank";
import { DatabaseThread } from "./thread";

/** Fills a Sandbox when it is first used, and again after a reset. */
export type Seed = (database: Database) => Promise<void>;

interface Sandbox {
  thread?: DatabaseThread;
  last: Promise<unknown>;
  users: number;
  idleTimer?: NodeJS.Timeout;
}

/** Each open one holds about 300 MB. */
const MOST_OPEN = 2;
const SEEDED = "seeded";
const FOR_SQLITE = ".sqlite";

/** An embedded database for each design, opened on first use and closed when idle. */
export class Sandboxes {
  /** The last used comes last. */
  private readonly sandboxes = new Map<Id, Sandbox>();

  constructor(
    private readonly folder: string,
    private readonly blank: BlankDatabase,
    private readonly idleMs = 5 * 60_000,
  ) {}

  database(id: Id, seed?: Seed): Database {
    return {
      withSession: (work) =>
        this.inTurn(id, async (sandbox) => {
          if (!sandbox.thread || sandbox.thread.isClosed) sandbox.thread = await this.open(id, seed);
          return work(sandbox.thread);
        }),
    };
  }

  /** The file that is the Sandbox while the design is for SQLite. Its first upgrade makes it. */
  async sqliteFile(id: Id): Promise<string> {
    const folder = join(this.folder, id + FOR_SQLITE);
    await mkdir(folder, { recursive: true });
    return join(folder, "sandbox.db");
  }

  /** Its next use finds it new. */
  reset(id: Id): Promise<void> {
    return this.inTurn(id, async (sandbox) => {
      await sandbox.thread?.close();
      for (const name of [id, id + FOR_SQLITE]) await rm(join(this.folder, name), { recursive: true, force: true });
    });
  }

  hasBeenUsed(id: Id): boolean {
    return existsSync(join(this.folder, id, SEEDED));
  }

  openIds(): Id[] {
    return [...this.sandboxes].flatMap(([id, { thread }]) => (thread && !thread.isClosed ? id : []));
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.openIds().map((id) => this.close(id)));
  }

  private close(id: Id): Promise<void> {
    return this.inTurn(id, async (sandbox) => sandbox.thread?.close());
  }

  private async open(id: Id, seed?: Seed): Promise<DatabaseThread> {
    const open = this.openIds();
    const surplus = open.slice(0, Math.max(0, open.length + 1 - MOST_OPEN));
    for (const other of surplus) if (this.sandboxes.get(other)?.users === 0) void this.close(other);

    const folder = join(this.folder, id);
    const isNew = !this.hasBeenUsed(id);
    let thread: DatabaseThread | undefined;
    try {
      if (isNew) await rm(folder, { recursive: true, force: true }).then(() => this.blank.copyTo(folder));
      const session = new DatabaseThread(folder);
      thread = session;
      await session.execute("SELECT");
      if (isNew) {
        await seed?.({ withSession: (work) => work(session) });
        await writeFile(join(folder, SEEDED), "");
      }
      return session;
    } catch (error) {
      await thread?.close();
      throw new ModelwrightError(`The Sandbox could not be opened (${messageOf(error)}). Reset it to start afresh.`);
    }
  }

  private inTurn<Result>(id: Id, work: (sandbox: Sandbox) => Promise<Result>): Promise<Result> {
    const sandbox = this.sandboxes.get(id) ?? { last: Promise.resolve(), users: 0 };
    this.sandboxes.delete(id);
    this.sandboxes.set(id, sandbox);
    clearTimeout(sandbox.idleTimer);
    sandbox.users += 1;
    const turn = sandbox.last
      .then(() => work(sandbox))
      .finally(() => {
        sandbox.users -= 1;
        if (sandbox.users > 0) return;
        if (!sandbox.thread || sandbox.thread.isClosed) this.sandboxes.delete(id);
        else sandbox.idleTimer = setTimeout(() => this.close(id), this.idleMs).unref();
      });
    sandbox.last = turn.catch(() => undefined);
    return turn;
  }
}
