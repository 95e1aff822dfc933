import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { counted } from "@/lib/design/inflection";
import { dataFolder } from "@/lib/launch/folders";
import { onShutdown } from "@/lib/launch/server/shutdown";
import { BlankDatabase } from "@/lib/sandbox/blank";
import { Sandboxes } from "@/lib/sandbox/sandboxes";
import { Backups } from "@/prisma-free-db/backups";
import { refreshAddresses } from "@/prisma-free-db/connections";
import { DesignFile } from "@/prisma-free-db/design-file";
import { giveUpRuns } from "@/prisma-free-db/runs";
import { loadKey } from "@/prisma-free-db/secret";
import { type OpenStore, openEmbeddedStore, openServerStore, type Store } from "@/prisma-free-db/store";
import { Runner } from "./runner";

/** What a running app has one of. */
export interface Runtime {
  store: Store;
  key: Buffer;
  sandboxes: Sandboxes;
  /** Only beside an embedded store. A server has its own. */
  backups?: Backups;
  /** The file that this process was started on. */
  designFile?: DesignFile;
  runner: Runner;
  /** Closes all of it. The next use opens the store again. */
  close(): Promise<void>;
}

/** Next loads a module again for each kind of route, and on each edit in development. */
const shared: typeof globalThis & { modelwrightRuntime?: Promise<Runtime> } = globalThis;

/** Opens the store on first use. After a failure, the next use tries again. */
export function runtime(): Promise<Runtime> {
  shared.modelwrightRuntime ??= start().catch((error: unknown) => {
    shared.modelwrightRuntime = undefined;
    throw error;
  });
  return shared.modelwrightRuntime;
}

async function start(): Promise<Runtime> {
  const { MODELWRIGHT_STORE_URL: storeUrl, MODELWRIGHT_KEY: phrase, MODELWRIGHT_DESIGN_FILE: file } = process.env;
  const home = dataFolder();
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const key = loadKey(join(home, "key"), phrase);
  const blank = new BlankDatabase(join(home, "blank"));
  const { store, close: closeStore } = await (storeUrl
    ? openServerStore(storeUrl)
    : openOwnStore(join(home, "store"), blank));
  const sandboxes = new Sandboxes(join(home, "sandboxes"), blank);
  const backups = storeUrl ? undefined : new Backups(store, join(home, "backups"));
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closed ??= (async () => {
      await backups?.flush();
      await Promise.allSettled([closeStore(), sandboxes.closeAll()]);
      shared.modelwrightRuntime = undefined;
    })();
    return closed;
  };
  const runner = new Runner(store);
  onShutdown(close);
  onShutdown(() => runner.stop());
  try {
    const restored = await backups?.restore();
    if (restored) console.log(`The store was empty, so ${counted(restored, "design")} came back from the backups.`);
    if (!storeUrl) await giveUpRuns(store);
    await refreshAddresses(store, key);
  } catch (error) {
    await close();
    throw error;
  }
  const designFile = file ? new DesignFile(store, file) : undefined;
  return { store, key, sandboxes, backups, designFile, runner, close };
}

async function openOwnStore(folder: string, blank: BlankDatabase): Promise<OpenStore> {
  if (!existsSync(folder)) await blank.copyTo(folder);
  return openEmbeddedStore(folder);
}
