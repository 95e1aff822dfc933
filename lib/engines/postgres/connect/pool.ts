import pg from "pg";
import { Client } from "./client";
import { destinationOf } from "./destination";
import { openClient } from "./open";

/** Lasting connections, all made in the way that the first one succeeded. */
export async function openPool(url: string): Promise<pg.Pool> {
  const first = await openClient(destinationOf(url));
  await first.close();
  // Drizzle takes a client for a pool if the name of its class has "Pool" in it.
  class RoutedClient extends Client {
    constructor() {
      super(first.route);
    }
  }
  const pool = new pg.Pool({ Client: RoutedClient, connectionTimeoutMillis: first.route.timeoutMs, max: 5 });
  // A query on a lost connection gets the error too. With no listener it would also end the process.
  return pool.on("error", () => undefined);
}
