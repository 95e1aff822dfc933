import { ModelwrightError, messageOf } from "../../../design/error";
import { type Destination, serverName } from "./destination";

/** No connection could be made or kept, so the failure says nothing about the design. */
export class ConnectionFailed extends ModelwrightError {}

/** The number of an error that the server raised, which MySQL and MariaDB mostly share. */
export function errorNumber(error: unknown): number | undefined {
  return error instanceof Error && "sqlMessage" in error && "errno" in error ? Number(error.errno) : undefined;
}

export function errorCode(error: unknown): string {
  // A host with several addresses fails once for each.
  const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
  return cause instanceof Error && "code" in cause ? String(cause.code) : "";
}

/** One sentence on why a connection could not be made, and what to look at. */
export function explainConnectionFailure(error: unknown, destination: Destination, timeoutMs: number): string {
  if (error instanceof ModelwrightError) return error.message;
  const { address } = destination;
  const [server, message] = [serverName(destination), messageOf(error).replace(/\.$/, "")];
  switch (errorCode(error)) {
    case "ER_ACCESS_DENIED_ERROR":
    case "ER_ACCESS_DENIED_NO_PASSWORD_ERROR":
      return `The server at ${server} refused user "${address.user}". Check the user and the password in the URL, and whether that user needs TLS.`;
    case "ER_DBACCESS_DENIED_ERROR":
      return `User "${address.user}" has no rights on a database "${address.database}" at ${server}. Check the name, or grant them.`;
    case "ER_BAD_DB_ERROR":
      return `The server at ${server} has no database "${address.database}". Check the name, or create it first.`;
    case "ER_CON_COUNT_ERROR":
    case "ER_TOO_MANY_USER_CONNECTIONS":
      return `The server at ${server} has too many connections. Try again when some have closed.`;
    case "ECONNREFUSED":
    case "ENOENT":
      return `Nothing is listening at ${server}. Check the host and the port, and that MySQL is running.`;
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `The host "${address.host}" could not be found. Check its name in the URL.`;
    case "EHOSTUNREACH":
    case "ENETUNREACH":
      return `There is no route to ${server}. Check the host, and any VPN or firewall.`;
    case "ETIMEDOUT":
      return `${server} did not answer as MySQL within ${timeoutMs / 1000} seconds. Check the host and the port, and any firewall between.`;
    case "HANDSHAKE_NO_SSL_SUPPORT":
      return `The server at ${server} does not offer TLS, which the URL requires.`;
    case "HANDSHAKE_SSL_ERROR":
      return `TLS with ${server} failed (${message}). Name its authority with ssl-ca=FILE, or use ssl-mode=REQUIRED to encrypt without verifying.`;
    case "PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED":
      return `The server at ${server} wants the password sent under TLS, or under a key that cannot be verified. Use TLS, or add allowPublicKeyRetrieval=true to the URL on a network that you trust.`;
    case "ECONNRESET":
    case "PROTOCOL_CONNECTION_LOST":
      return `What listens at ${server} did not answer as MySQL does. Check the port.`;
    default:
      return `Could not connect to ${server}: ${message}.`;
  }
}
