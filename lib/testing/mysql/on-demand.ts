import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf } from "../../design/error";
import { FLAVOURS, type Flavour, startMysql } from "./server";

/** Starts each server when a test first asks for it, so that a run has one of each, and a run without such tests none. */
export async function startOnDemand(): Promise<{ url: string; stop(): Promise<void> }> {
  const started = new Map<Flavour, ReturnType<typeof startMysql>>();
  const starter = createServer((request, response) => {
    const flavour = FLAVOURS.find((one) => request.url === `/${one}`);
    if (!flavour) return void response.writeHead(404).end();
    const server = started.get(flavour) ?? startMysql(flavour);
    started.set(flavour, server);
    server.then(
      ({ url }) => response.end(url),
      (error: unknown) => response.writeHead(500).end(messageOf(error)),
    );
  });
  await once(starter.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(starter.address() as AddressInfo).port}`,
    async stop() {
      starter.close().closeAllConnections();
      await Promise.allSettled([...started.values()].map(async (server) => (await server).stop()));
    },
  };
}
