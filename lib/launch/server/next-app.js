import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packageFolder } from "../folders.js";

/** @import { IncomingMessage, Server, ServerResponse } from "node:http" */

/**
 * Starts Next, and gives what answers the requests that pass the guards.
 * @param {Server} server
 * @param {{ host: string, port: number }} address
 * @param {boolean} dev
 * @returns {Promise<(request: IncomingMessage, response: ServerResponse) => Promise<void>>}
 */
export async function loadApp(server, { host, port }, dev) {
  const dir = packageFolder();
  Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: dev ? "development" : "production" });
  if (!dev) {
    // As Next's own standalone server does, since the Next that a build carries cannot read next.config.js.
    const { config } = JSON.parse(readFileSync(join(dir, ".next", "required-server-files.json"), "utf8"));
    process.env.__NEXT_PRIVATE_STANDALONE_CONFIG = JSON.stringify({ ...config, output: undefined });
  }
  /** @type {typeof import("next").default} */
  const next = createRequire(join(dir, ...(dev ? [] : [".next", "server"]), "package.json"))("next");
  // Next adds its socket for reloading to the server that it is given, and only development has a use for one.
  const app = next({ dir, dev, hostname: host, port, httpServer: dev ? server : createServer() });
  await app.prepare();
  return app.getRequestHandler();
}
