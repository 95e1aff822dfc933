import { asc, eq } from "drizzle-orm";
import { ModelwrightError } from "../lib/design/error";
import { newId } from "../lib/design/id";
import { parseAddress } from "../lib/engines/postgres/connect/destination";
import { connections } from "./schema";
import { seal, unseal } from "./secret";
import type { Store } from "./store";

/** Holds no password, so it may go to the browser. */
export type Connection = Omit<typeof connections.$inferSelect, "sealedUrl">;

export interface ConnectionInput extends Pick<Connection, "name" | "readOnly" | "production"> {
  /** Left out for a new connection. */
  id?: string;
  /** Left out to keep the one that is stored. */
  url?: string;
}

export function listConnections(store: Store): Promise<Connection[]> {
  const { id, name, address, readOnly, production } = connections;
  return store.select({ id, name, address, readOnly, production }).from(connections).orderBy(asc(name));
}

export async function saveConnection(store: Store, key: Buffer, input: ConnectionInput): Promise<string> {
  const { id = newId(), url, ...labels } = input;
  const others = (await listConnections(store)).filter((other) => other.id !== id);
  if (["Sandbox", ...others.map(({ name }) => name)].some((name) => name.toLowerCase() === input.name.toLowerCase())) {
    throw new ModelwrightError(`There is already a connection named "${input.name}". Choose another name.`);
  }
  const reach = url === undefined ? undefined : { address: parseAddress(url), sealedUrl: seal(key, id, url) };
  if (input.id !== undefined) {
    await rowOf(store, id);
    await store
      .update(connections)
      .set({ ...labels, ...reach })
      .where(eq(connections.id, id));
  } else if (reach) await store.insert(connections).values({ id, ...labels, ...reach });
  else throw new ModelwrightError("A new connection needs a URL.");
  return id;
}

export async function deleteConnection(store: Store, id: string): Promise<void> {
  await store.delete(connections).where(eq(connections.id, id));
}

/** The one way to a stored password. `url` stays on the server. */
export async function openConnection(
  store: Store,
  key: Buffer,
  id: string,
): Promise<{ connection: Connection; url: string }> {
  const { sealedUrl, ...connection } = await rowOf(store, id);
  const url = unseal(key, id, sealedUrl);
  if (url === undefined) {
    throw new ModelwrightError(
      `The URL of "${connection.name}" was encrypted with another key. Restore that key, or edit the connection and enter its URL again.`,
    );
  }
  return { connection, url };
}

async function rowOf(store: Store, id: string): Promise<typeof connections.$inferSelect> {
  const [row] = await store.select().from(connections).where(eq(connections.id, id));
  if (!row) throw new ModelwrightError("That connection has been removed. Choose another.");
  return row;
}
