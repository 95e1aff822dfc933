import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { ModelwrightError } from "../../../design/error";
import { describeServer } from "../../../upgrade/address";
import type { Destination, Server } from "./destination";
import { passwordFromFile } from "./libpq-files";

/** One way to one server. */
export interface Route {
  destination: Destination;
  server: Server;
  tls: ConnectionOptions | false;
  timeoutMs: number;
}

/** How a server has the client sign in, in the words of `require_auth`. */
interface SignIn {
  method: "none" | "password" | "md5" | "scram-sha-256";
  isBound: boolean;
}

const METHODS = ["password", "md5", "gss", "sspi", "scram-sha-256", "oauth", "none"];
const KEEPALIVE_IDLE_SECONDS = 10;
const GOODBYE_MS = 1000;

/** A client that signs in only as the URL allows, and that always ends when it is told to. */
export class Client extends pg.Client {
  private readonly requireAllowedSignIn: () => void;

  constructor(readonly route: Route) {
    const signIn: SignIn = { method: "none", isBound: false };
    super(configOf(route, signIn));
    const { connection } = this;
    // These listen before pg does, so the method is known by the time that it asks for the password.
    connection.on("authenticationCleartextPassword", () => Object.assign(signIn, { method: "password" }));
    connection.on("authenticationMD5Password", () => Object.assign(signIn, { method: "md5" }));
    connection.on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
      const isBound = route.tls !== false && mechanisms.includes("SCRAM-SHA-256-PLUS");
      Object.assign(signIn, { method: "scram-sha-256", isBound });
    });
    let isProven = false;
    connection.on("authenticationSASLFinal", () => {
      isProven = true;
    });
    // A server that skips the end of SCRAM has not shown that it knows the password.
    this.requireAllowedSignIn = () =>
      requireAllowed(
        route,
        signIn.method === "scram-sha-256" && !isProven ? { method: "none", isBound: false } : signIn,
      );
    // The query that is running gets the error too. With no listener it would also end the process.
    this.on("error", () => undefined);
  }

  async open(): Promise<this> {
    try {
      await this.connect();
      this.requireAllowedSignIn();
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** The first row of a quick question, which gets as long as the sign-in did. */
  async ask<Row>(text: string, values?: unknown[]): Promise<Row | undefined> {
    const question = { text, values, query_timeout: this.route.timeoutMs };
    return (await this.query(question)).rows[0];
  }

  /** `end` alone waits for the server to hang up, which a silent one never does. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.connection.stream.destroy(), GOODBYE_MS);
    await this.end().finally(() => clearTimeout(timer));
  }
}

function configOf(route: Route, signIn: SignIn): pg.ClientConfig {
  const { destination, server, tls, timeoutMs } = route;
  const { address, parameters } = destination;
  const number = (text: string | undefined): number | undefined => Number(text) || undefined;
  const config = {
    host: server.hostaddr ?? server.host,
    port: server.port,
    database: address.database,
    user: address.user,
    password(): string {
      requireAllowed(route, signIn);
      const password = parameters.password ?? passwordFromFile({ ...address, ...server }, parameters.passfile);
      if (password) return password;
      throw new ModelwrightError(
        `The server at ${describeServer(server)} wants a password for user "${address.user}", and the URL has none.`,
      );
    },
    // pg hides the key on the object that it is given, so each client gets a copy.
    ssl: tls && { ...tls },
    sslnegotiation: tls && parameters.sslnegotiation === "direct" ? "direct" : "postgres",
    enableChannelBinding: tls !== false && (parameters.channel_binding ?? "disable") !== "disable",
    options: parameters.options,
    application_name: parameters.application_name,
    fallback_application_name: parameters.fallback_application_name ?? "modelwright",
    connectionTimeoutMillis: timeoutMs,
    keepAlive: parameters.keepalives !== "0",
    keepAliveInitialDelayMillis: 1000 * (number(parameters.keepalives_idle) ?? KEEPALIVE_IDLE_SECONDS),
    query_timeout: number(parameters.query_timeout) ?? number(parameters.socket_timeout?.concat("000")),
    statement_timeout: number(parameters.statement_timeout),
    lock_timeout: number(parameters.lock_timeout),
    idle_in_transaction_session_timeout: number(parameters.idle_in_transaction_session_timeout),
  } as const;
  return config;
}

function requireAllowed({ destination: { parameters }, server }: Route, { method, isBound }: SignIn): void {
  const at = `The server at ${describeServer(server)}`;
  if (parameters.channel_binding === "require" && !isBound)
    throw new ModelwrightError(
      `${at} does not offer a sign-in by SCRAM over TLS, which channel_binding=require needs.`,
    );
  const listed = parameters.require_auth?.split(",");
  if (!listed) return;
  const isNegated = listed.some((item) => item.startsWith("!"));
  if (!listed.every((item) => METHODS.some((known) => item === (isNegated ? `!${known}` : known))))
    throw new ModelwrightError(`require_auth takes a list of ${METHODS.join(", ")}, with a ! before all or none.`);
  if (isNegated ? listed.includes(`!${method}`) : !listed.includes(method))
    throw new ModelwrightError(`${at} signs in by the method "${method}", which require_auth does not allow.`);
}
