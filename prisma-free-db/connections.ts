import { createHash } from "node:crypto";
import { and, asc, eq } from "drizzle-orm";
import { ModelwrightError } from "../lib/design/error";
import { newId } from "../lib/design/id";
import { isSame } from "../lib/design/same";
import { addressOf } from "../lib/engines";
import { connections } from "./schema";
import { seal, unseal } from "./secret";
import type { Store } from "./store";

/** Holds no password, so it may go to the browser. */
export interface Connection extends Omit<Row, "sealedUrl"> {
  /** Changes whenever a URL is entered, and tells nothing of it. */
  urlStamp: string;
}

type Row = typeof connections.$inferSelect;

export interface ConnectionInput extends Pick<Connection, "name" | "readOnly" | "production"> {
  /** Left out for a new connection. */
  id?: string;
  /** Left out to keep the one that is stored. */
  url?: string;
}

export async function listConnections(store: Store): Promise<Connection[]> {
  return (await store.select().from(connections).orderBy(asc(connections.name))).map(withoutUrl);
}

/** An address is shown as where its URL leads, which a service file or a newer Modelwright may have changed. */
export async function refreshAddresses(store: Store, key: Buffer): Promise<void> {
  for (const { id, address, sealedUrl } of await store.select().from(connections)) {
    const found = addressIn(unseal(key, id, sealedUrl));
    if (found && !isSame(found, address))
      await store
        .update(connections)
        .set({ address: found })
        .where(and(eq(connections.id, id), eq(connections.sealedUrl, sealedUrl)));
  }
}

/** A URL that cannot be read says why when it is used. */
function addressIn(url = ""): Row["address"] | undefined {
  try {
    return addressOf(url);
  } catch {
    return undefined;
  }
}

export async function saveConnection(store: Store, key: Buffer, input: ConnectionInput): Promise<string> {
  const { id = newId(), url, ...labels } = input;
  const others = (await listConnections(store)).filter((other) => other.id !== id);
  if (["Sandbox", ...others.map(({ name }) => name)].some((name) => name.toLowerCase() === input.name.toLowerCase())) {
    throw new ModelwrightError(`There is already a connection named "${input.name}". Choose another name.`);
  }
  const reach = url === undefined ? undefined : { address: addressOf(url), sealedUrl: seal(key, id, url) };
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
  const row = await rowOf(store, id);
  const [connection, url] = [withoutUrl(row), unseal(key, id, row.sealedUrl)];
  if (url === undefined) {
    throw new ModelwrightError(
      `The URL of "${connection.name}" was encrypted with another key. Restore that key, or edit the connection and enter its URL again.`,
    );
  }
  return { connection, url };
}

function withoutUrl({ sealedUrl, ...row }: Row): Connection {
  return { ...row, urlStamp: createHash("sha256").update(sealedUrl).digest("base64url").slice(0, 16) };
}

async function rowOf(store: Store, id: string): Promise<Row> {
  const [row] = await store.select().from(connections).where(eq(connections.id, id));
  if (!row) throw new ModelwrightError("That connection has been removed. Choose another.");
  return row;
}
