import { rmSync } from "node:fs";
import { startServer } from "../../lib/testing/server";
import { startApp, temporaryFolder } from "./app";

/** One app and one PostgreSQL server for all tests. `MODELWRIGHT_TEST_URL` aims them at an app that is already running. */
export default async function setup() {
  const home = temporaryFolder();
  const [postgres, app] = await Promise.all([
    startServer(),
    process.env.MODELWRIGHT_TEST_URL ? undefined : startApp(home),
  ]);
  process.env.MODELWRIGHT_TEST_POSTGRES = postgres.url;
  if (app) process.env.MODELWRIGHT_TEST_URL = app.url;
  return async () => {
    await Promise.all([postgres.stop(), app?.stop()]);
    rmSync(home, { recursive: true, force: true });
  };
}
