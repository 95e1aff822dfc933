import { ModelwrightError } from "../../../design/error";

/** A connection URL, without its password: safe to show and to log. */
export interface Address {
  host: string;
  port: number;
  database: string;
  user: string;
}

const EXAMPLE = "postgres://user:password@host:5432/database";

export function isDatabaseUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//i.test(text.trim());
}

/** Its errors never repeat the URL, which may hold a password. */
export function parseAddress(text: string): Address {
  if (!isDatabaseUrl(text)) throw new ModelwrightError(`That is not a PostgreSQL URL. It should look like ${EXAMPLE}.`);
  try {
    // libpq allows a user with no host, for a socket; the URL standard does not.
    const url = new URL(text.trim().replace("@/", "@localhost/"));
    if (url.hash !== "") throw new Error("A # cuts the URL short.");
    const user = url.searchParams.get("user") ?? decodeURIComponent(url.username);
    decodeURIComponent(url.password);
    return {
      host: url.searchParams.get("host") ?? (decodeURIComponent(url.hostname) || process.env.PGHOST || "localhost"),
      port: Number(url.searchParams.get("port") ?? (url.port || process.env.PGPORT || 5432)),
      database: decodeURIComponent(url.pathname.slice(1)) || process.env.PGDATABASE || user,
      user,
    };
  } catch {
    throw new ModelwrightError(
      `The URL is malformed. It should look like ${EXAMPLE}, with a port below 65536 and with any # / ? or % in the password percent-encoded.`,
    );
  }
}

export function describeAddress({ host, port, database }: Address): string {
  return `${host}:${port}/${database}`;
}
