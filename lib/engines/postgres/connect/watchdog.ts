import type { Socket } from "node:net";
import { describeServer } from "../../../upgrade/address";
import { Client } from "./client";
import { asDatabaseError, DatabaseSilent, sqlState } from "./database";

/** The server process behind a connection. */
interface Backend {
  pid: number;
  /** When the server started, which tells it from another behind the same name. */
  serverStart: string;
}

export const SERVER_START = "extract(epoch FROM pg_catalog.pg_postmaster_start_time())::text";

/** Whether the server has nothing of ours to work on. What this role cannot see counts as work. */
const HAS_STALLED = `SELECT ${SERVER_START} = $2 AND NOT EXISTS (SELECT FROM pg_catalog.pg_stat_activity WHERE pid = $1
  AND (wait_event IN ('ClientRead', 'ClientWrite')) IS NOT TRUE) AS "hasStalled"`;

/** The slowest link on which a large statement still counts as on its way. */
const BYTES_PER_MS = 20;

/**
 * Ends a connection whose server has gone silent. A time limit on statements would end an honest index build too, so
 * after a third of `patienceMs` with no answer it asks over a second connection whether the server is at work, and it
 * gives up when two such looks in a row find that it is not.
 */
export class Watchdog {
  /** Known once the server has answered its first question. Behind a pooler there is no single one. */
  backend?: Backend | "pooled";
  private failure?: DatabaseSilent;

  constructor(
    private readonly client: Client,
    private readonly patienceMs: number,
  ) {}

  /** Every exchange with the server goes through here. */
  async watch<Result>(exchange: () => Promise<Result>): Promise<Result> {
    if (this.failure) throw this.failure;
    const socket = this.client.connection.stream as Socket;
    const [interval, written] = [this.patienceMs / 3, socket.bytesWritten];
    let [read, strikes, isOver] = [socket.bytesRead, 0, false];
    const look = async (): Promise<void> => {
      const due = Date.now() + interval;
      const isSilent = socket.bytesRead === read && (await this.hasStalled(interval)) && socket.bytesRead === read;
      if (isOver) return;
      [read, strikes] = [socket.bytesRead, isSilent ? strikes + 1 : 0];
      if (strikes < 2) timer = setTimeout(look, due - Date.now());
      else this.giveUp(`stopped answering, and Modelwright gave up within ${this.patienceMs / 1000} seconds`);
    };
    const answer = exchange();
    let timer = setTimeout(look, interval + (socket.bytesWritten - written) / BYTES_PER_MS);
    try {
      return await answer;
    } catch (error) {
      throw this.failure ?? asDatabaseError(error);
    } finally {
      isOver = true;
      clearTimeout(timer);
    }
  }

  /** Fails what is under way, and all that follows. */
  giveUp(cause: string): void {
    const { route, connection } = this.client;
    this.failure ??= new DatabaseSilent(
      `The database at ${describeServer(route.server)} ${cause}. Check the server and the network between.`,
    );
    connection.stream.destroy();
    // A server that never hears of the hang-up would keep the transaction's locks.
    if (typeof this.backend !== "object") return;
    const { pid, serverStart } = this.backend;
    const terminate = `SELECT pg_catalog.pg_terminate_backend($1) WHERE ${SERVER_START} = $2`;
    this.beside(this.patienceMs / 3, (other) => other.ask(terminate, [pid, serverStart])).catch(() => undefined);
  }

  /** Lends a second connection to the same server. */
  async beside<Result>(timeoutMs: number, work: (other: Client) => Promise<Result>): Promise<Result> {
    const other = new Client({ ...this.client.route, timeoutMs });
    const timer = setTimeout(() => other.connection.stream.destroy(), timeoutMs);
    try {
      return await work(await other.open());
    } finally {
      clearTimeout(timer);
      void other.close();
    }
  }

  private async hasStalled(timeoutMs: number): Promise<boolean> {
    const { backend } = this;
    if (backend === undefined) return true;
    try {
      return await this.beside(timeoutMs, async (other) => {
        // A pooler may keep a question waiting for the very connection that is at work, so its welcome has to do.
        if (backend === "pooled") return false;
        const row = await other.ask<{ hasStalled: boolean }>(HAS_STALLED, [backend.pid, backend.serverStart]);
        return row?.hasStalled === true;
      });
    } catch (error) {
      // A refusal, as for too many connections, comes from a server that lives.
      return sqlState(error) === undefined;
    }
  }
}
