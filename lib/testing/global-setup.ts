import type { TestProject } from "vitest/node";
import { startOnDemand } from "./mysql/on-demand";
import { CASE_VERSIONS, isInstalled, startServer, VERSIONS } from "./server";

declare module "vitest" {
  interface ProvidedContext {
    servers: Record<number, string>;
    mysqlStarter: string;
  }
}

/** Starts the oldest and the newest installed server once, for all test files. */
export default async function setup(project: TestProject) {
  const versions = [...new Set([...VERSIONS, ...CASE_VERSIONS])].filter(isInstalled);
  const servers = await Promise.all(versions.map((version) => startServer(version)));
  project.provide("servers", Object.fromEntries(servers.map(({ url }, place) => [versions[place], url])));
  const starter = await startOnDemand();
  project.provide("mysqlStarter", starter.url);
  return () => Promise.all([...servers, starter].map((server) => server.stop())).then(() => undefined);
}
