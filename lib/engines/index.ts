import type { Engine } from "../upgrade/engine";
import { type ConnectOptions, connect } from "./postgres/connect";
import { postgresEngine } from "./postgres/engine";

/** The engine for a database's URL. A bad URL is refused at once; the database is first reached when it is used. */
export function openEngine(url: string, options?: ConnectOptions): Engine {
  return postgresEngine(connect(url, options));
}
