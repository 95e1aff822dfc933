import type { TestProject } from "vitest/node";
import { startServer, VERSIONS } from "./server";

declare module "vitest" {
  interface ProvidedContext {
    servers: Record<number, string>;
  }
}

/** Starts the oldest and the newest installed server once, for all test files. */
export default async function setup(project: TestProject) {
  const servers = await Promise.all(VERSIONS.map((version) => startServer(version)));
  project.provide("servers", Object.fromEntries(servers.map(({ url }, place) => [VERSIONS[place], url])));
  return () => Promise.all(servers.map((server) => server.stop())).then(() => undefined);
}
