import { ModelwrightError, messageOf } from "../../../design/error";
import { type Address, describeServer } from "../../../upgrade/address";

/** One sentence on why a connection could not be made, and what to look at. */
export function explainConnectionFailure(
  error: unknown,
  { host, port, database, user }: Address,
  timeoutMs: number,
): string {
  if (error instanceof ModelwrightError) return error.message;
  const { code, message } = causeOf(error);
  const server = describeServer({ host, port });
  if (code === "28P01")
    return `The server at ${server} refused the password for user "${user}". Check both in the URL.`;
  if (code === "28000") return `The server at ${server} refused the sign-in: ${message}.`;
  if (code === "3D000")
    return `The server at ${server} has no database "${database}". Check the name, or create it first.`;
  if (code === "53300") return `The server at ${server} has too many connections. Try again when some have closed.`;
  if (code === "ECONNREFUSED" || code === "ENOENT")
    return `Nothing is listening at ${server}. Check the host and the port, and that PostgreSQL is running.`;
  if (code === "ENOTFOUND" || code === "EAI_AGAIN")
    return `The host "${host}" could not be found. Check its name in the URL.`;
  if (code === "EHOSTUNREACH" || code === "ENETUNREACH")
    return `There is no route to ${server}. Check the host, and any VPN or firewall.`;
  if (code === "ETIMEDOUT" || /timeout/i.test(message)) {
    return `${server} did not answer within ${timeoutMs / 1000} seconds. Check the host and the port, and any firewall between.`;
  }
  if (/does not support SSL/.test(message))
    return `The server at ${server} does not offer TLS, which the URL requires.`;
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return `The certificate of ${server} could not be verified (${message}). Name its authority with sslrootcert=FILE, or use sslmode=require to encrypt without verifying.`;
  }
  if (code === "ECONNRESET" || /terminated unexpectedly|establishing an SSL/.test(message)) {
    return `What listens at ${server} did not answer as PostgreSQL does. Check the port.`;
  }
  return `Could not connect to ${server}: ${message}.`;
}

/** No server was there to answer, as against one that refused. */
export function isUnreachable(error: unknown): boolean {
  const { code, message } = causeOf(error);
  const isOfNetwork = /^E(CONNREFUSED|NOENT|NOTFOUND|AI_AGAIN|HOSTUNREACH|NETUNREACH|ADDRNOTAVAIL|TIMEDOUT)$/.test(
    code,
  );
  return isOfNetwork || (code === "" && /timeout/i.test(message));
}

function causeOf(error: unknown): { code: string; message: string } {
  // A host with several addresses fails once for each.
  const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
  return { code: cause instanceof Error && "code" in cause ? String(cause.code) : "", message: messageOf(cause) };
}
