import { rmSync } from "node:fs";
import { startApp, temporaryFolder } from "./app";
import { test as workspaceTest } from "./workspace";

/** A test that starts and stops apps of its own, on one data folder unless it names another. */
export const test = workspaceTest.extend<{
  home: string;
  start: (options?: object, env?: Record<string, string>) => ReturnType<typeof startApp>;
}>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  home: async ({}, use) => {
    const home = temporaryFolder();
    await use(home);
    rmSync(home, { recursive: true });
  },
  start: async ({ home }, use) => {
    const started: Awaited<ReturnType<typeof startApp>>[] = [];
    await use(async (options, env) => {
      started.unshift(await startApp(home, options, env));
      return started[0];
    });
    for (const app of started) await app.stop();
  },
});
