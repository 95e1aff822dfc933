import type { TestProject } from "vitest/node";
import { CASE_VERSIONS, isInstalled, startServer, VERSIONS } from "./server";

declare module "vitest" {
  interface ProvidedContext {
    servers: Record<number, string>;
  }
}

/** Starts the oldest and the newest installed server once, for all test files. */
export default async function setup(project: TestProject) {
  const versions = [...new Set([...VERSIONS, ...CASE_VERSIONS])].filter(isInstalled);
  const servers = await Promise.all(versions.map((version) => startServer(version)));
  project.provide("servers", Object.fromEntries(servers.map(({ url }, place) => [versions[place], url])));
  return () => Promise.all(servers.map((server) => server.stop())).then(() => undefined);
}
