import type { TestProject } from "vitest/node";
import { startServer, VERSIONS, type Version } from "./server";

declare module "vitest" {
  interface ProvidedContext {
    servers: Record<Version, string>;
  }
}

/** Starts the oldest and the newest supported server once, for all test files. */
export default async function setup(project: TestProject) {
  const servers = await Promise.all(VERSIONS.map((version) => startServer(version)));
  project.provide("servers", { 14: servers[0].url, 19: servers[1].url });
  return () => Promise.all(servers.map((server) => server.stop())).then(() => undefined);
}
