import { isInstalled, NEWEST, startServer } from "../../lib/testing/server";

/** One PostgreSQL server for all tests. */
export default async function setup() {
  if (!isInstalled(NEWEST)) return undefined;
  const postgres = await startServer();
  process.env.MODELWRIGHT_TEST_POSTGRES = postgres.url;
  return () => postgres.stop();
}
