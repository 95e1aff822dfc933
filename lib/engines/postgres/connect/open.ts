import { ModelwrightError } from "../../../design/error";
import { describeServer } from "../../../upgrade/address";
import { Client } from "./client";
import { explainConnectionFailure, isUnreachable } from "./connection-failure";
import { ConnectionFailed, sqlState } from "./database";
import type { Destination, Server } from "./destination";
import { tlsAttempts } from "./tls";

const CONNECT_TIMEOUT_MS = 10_000;

/** What must hold of a server for each value of `target_session_attrs`. */
const SESSION_TESTS = new Map([
  ["read-write", "pg_catalog.current_setting('transaction_read_only') = 'off'"],
  ["read-only", "pg_catalog.current_setting('transaction_read_only') = 'on'"],
  ["primary", "NOT pg_catalog.pg_is_in_recovery()"],
  ["standby", "pg_catalog.pg_is_in_recovery()"],
]);

/** Signs in to the first of the URL's servers that will do, in libpq's order. A failure is a `ConnectionFailed`. */
export async function openClient(destination: Destination, defaultTimeoutMs = CONNECT_TIMEOUT_MS): Promise<Client> {
  const { address, parameters } = destination;
  const timeoutMs = 1000 * Number(parameters.connect_timeout ?? 0) || defaultTimeoutMs;
  const servers = parameters.load_balance_hosts === "random" ? shuffled(destination.servers) : destination.servers;
  const { target_session_attrs: wanted = "any" } = parameters;
  const failures = new Set<string>();
  for (const kind of wanted === "prefer-standby" ? ["standby", "any"] : [wanted]) {
    for (const server of servers) {
      try {
        const client = await signIn(destination, server, timeoutMs);
        if (await isOfKind(client, kind)) return client;
        await client.close();
        failures.add(`The server at ${describeServer(server)} is not ${kind}, as target_session_attrs asks.`);
      } catch (error) {
        failures.add(explainConnectionFailure(error, { ...address, ...server }, timeoutMs));
        // A server that answers and refuses ends the search, unless it is only starting or stopping.
        if (!isUnreachable(error) && sqlState(error) !== "57P03") throw new ConnectionFailed([...failures].join(" "));
      }
    }
  }
  throw new ConnectionFailed([...failures].join(" "));
}

async function signIn(destination: Destination, server: Server, timeoutMs: number): Promise<Client> {
  const [first = false, second] = tlsAttempts(destination.parameters, server);
  const open = (tls: typeof first): Promise<Client> => new Client({ destination, server, tls, timeoutMs }).open();
  try {
    return await open(first);
  } catch (error) {
    // Of the server's refusals, only one by pg_hba.conf can depend on TLS.
    const isFinal =
      error instanceof ModelwrightError || isUnreachable(error) || (sqlState(error) ?? "28000") !== "28000";
    if (second === undefined || isFinal) throw error;
    return open(second).catch((later: unknown) => {
      const tellsMore = sqlState(error) === "28000" && (sqlState(later) ?? "28000") === "28000";
      throw tellsMore ? error : later;
    });
  }
}

async function isOfKind(client: Client, kind: string): Promise<boolean> {
  const test = SESSION_TESTS.get(kind);
  if (test === undefined) return true;
  try {
    return (await client.ask<{ holds: boolean }>(`SELECT ${test} AS holds`))?.holds === true;
  } catch (error) {
    await client.close();
    throw error;
  }
}

function shuffled(servers: Server[]): Server[] {
  return servers
    .map((server) => ({ server, place: Math.random() }))
    .sort((one, other) => one.place - other.place)
    .map(({ server }) => server);
}
