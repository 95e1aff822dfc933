import type { QueryOptions } from "mysql2";
import { type Destination, serverName } from "./destination";
import { ConnectionFailed, errorNumber } from "./failure";
import { type Link, openLink } from "./open";

export function send({ connection }: Link, sql: string, options: Omit<QueryOptions, "sql"> = {}): Promise<unknown> {
  return new Promise((resolve, reject) =>
    connection.query({ ...options, sql }, (error, result) => (error ? reject(error) : resolve(result))),
  );
}

/** Runs one statement over a second connection, within the time. */
export async function sendBeside(destination: Destination, sql: string, timeoutMs: number): Promise<unknown> {
  const other = await openLink(destination, timeoutMs);
  const timer = setTimeout(() => other.socket.destroy(new Error("timeout")), timeoutMs);
  try {
    return await send(other, sql);
  } finally {
    clearTimeout(timer);
    hangUp(other);
  }
}

/** Says goodbye, and does not wait for a server that may be silent. */
export function hangUp({ connection, socket }: Link): void {
  connection.end(() => socket.destroySoon());
  socket.unref();
}

/**
 * Sends statements, and ends the connection when its server has gone silent. A time limit would end an honest ALTER too,
 * so it asks over a second connection whether the server is at work, and gives up when two looks in a row find that it is not.
 */
export function watchedSender(link: Link, destination: Destination, patienceMs: number) {
  const [server, interval] = [serverName(destination), patienceMs / 3];
  const atWork = `SELECT 1 FROM information_schema.processlist WHERE id = ${link.connection.threadId} AND command <> 'Sleep'`;
  const hasStalled = (): Promise<boolean> =>
    sendBeside(destination, atWork, interval).then(
      (rows) => Array.isArray(rows) && rows.length === 0,
      // A refusal, as for too many connections, comes from a server that lives.
      (error: unknown) => errorNumber(error) === undefined,
    );
  let failure: ConnectionFailed | undefined;
  return async (sql: string, options?: Omit<QueryOptions, "sql">): Promise<unknown> => {
    if (failure) throw failure;
    let [read, strikes, isOver] = [link.socket.bytesRead, 0, false];
    const look = async (): Promise<void> => {
      const due = Date.now() + interval;
      const isSilent = link.socket.bytesRead === read && (await hasStalled()) && link.socket.bytesRead === read;
      if (isOver) return;
      [read, strikes] = [link.socket.bytesRead, isSilent ? strikes + 1 : 0];
      if (strikes < 2) timer = setTimeout(look, due - Date.now());
      else {
        failure = new ConnectionFailed(
          `The database at ${server} stopped answering, and Modelwright gave up within ${patienceMs / 1000} seconds. Check the server and the network between.`,
        );
        link.socket.destroy(failure);
      }
    };
    let timer = setTimeout(look, interval);
    try {
      return await send(link, sql, options);
    } catch (error) {
      if (!failure && errorNumber(error) !== undefined) throw error;
      failure ??= new ConnectionFailed(
        `The connection to ${server} was lost. Check the server and the network between.`,
        {
          cause: error,
        },
      );
      throw failure;
    } finally {
      isOver = true;
      clearTimeout(timer);
    }
  };
}
