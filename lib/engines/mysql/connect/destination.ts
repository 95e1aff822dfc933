import { ModelwrightError } from "../../../design/error";
import { type Address, describeServer } from "../../../upgrade/address";

const EXAMPLE = "mysql://user:password@host:3306/database";

export type TlsMode = "disabled" | "preferred" | "required" | "verify_ca" | "verify_identity";

/** All that a URL asks for. */
export interface Destination {
  /** Without the password, so it is safe to show and to log. For a socket, `host` is its path. */
  address: Address;
  password?: string;
  tls: { mode: TlsMode; ca?: string; cert?: string; key?: string; passphrase?: string };
  timeoutMs?: number;
  allowPublicKeyRetrieval: boolean;
}

/** By their names in lower case, without `-` and `_`. Clients, mysql2, Prisma, Rails and JDBC each have their own. */
const PARAMETERS = new Set(
  "user password socket socketpath connecttimeout allowpublickeyretrieval ssl sslmode sslaccept sslca sslrootcert sslcert sslkey sslpassword".split(
    " ",
  ),
);
/** They set up an app's pool or driver. Our session has settings of its own, which no URL changes. */
const IGNORED = new Set(
  `charset characterencoding collation encoding timezone servertimezone parsetime loc connectionlimit pool pooltimeout sockettimeout
  statementcachesize maxidle idletimeout queuelimit waitforconnections enablekeepalive reconnect autoreconnect useunicode multiplestatements
  multistatements datestrings decimalnumbers supportbignumbers bignumberstrings namedplaceholders`.split(/\s+/),
);
const TLS_MODES = new Map<string, TlsMode>([
  ...["disabled", "disable", "false", "0"].map((word) => [word, "disabled"] as const),
  ...["preferred", "prefer"].map((word) => [word, "preferred"] as const),
  ...["required", "require", "true", "1", "acceptinvalidcerts"].map((word) => [word, "required"] as const),
  ["verifyca", "verify_ca"],
  ...["verifyidentity", "verifyfull", "strict"].map((word) => [word, "verify_identity"] as const),
]);

/** No message repeats the URL, which may hold a password. */
export function mysqlDestination(url: string): Destination {
  const [, credentials = "", bracketed, plain, digits, path = "", query = ""] =
    /^(?:mysql2?|mariadb|trilogy):\/\/(?:((?:(?!\?[\w-]+=)[^/])*)@)?(?:\[([^\]]+)\]|([^:/?@[\],\s]*))(?::(\d{1,5}))?(?:\/([^?]*))?(?:\?(.*))?$/is.exec(
      url.trim(),
    ) ?? malformed();
  const port = Number(digits ?? 3306);
  if (port < 1 || port > 65535) malformed();
  const parameters = parametersOf(query);
  const [user = "", password] = credentials.split(/:(.*)/s).map(decoded);
  const database = decoded(path);
  if (!database) throw new ModelwrightError(`The URL names no database. It should look like ${EXAMPLE}.`);
  const socket = parameters.get("socket") ?? parameters.get("socketpath");
  if (socket !== undefined && !socket.startsWith("/"))
    throw new ModelwrightError("The URL's socket is not a full path, such as /run/mysqld/mysqld.sock.");
  const host = socket ?? (decoded(bracketed ?? plain ?? "") || "localhost");
  return {
    address: { dialect: "mysql", host, port, database, user: parameters.get("user") ?? (user || "root") },
    password: parameters.get("password") ?? password ?? process.env.MYSQL_PWD,
    tls: tlsOf(parameters),
    timeoutMs: timeoutOf(parameters.get("connecttimeout")),
    allowPublicKeyRetrieval: parameters.get("allowpublickeyretrieval") === "true",
  };
}

export function serverName({ address }: Destination): string {
  return address.host.startsWith("/") ? address.host : describeServer(address);
}

/** An unknown name is refused, since a misspelled one could leave the connection unverified. */
function parametersOf(query: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const pair of query.split("&").filter(Boolean)) {
    const [name = "", value = malformed()] = pair.split(/=(.*)/s).map(decoded);
    if (PARAMETERS.has(plainWord(name))) parameters.set(plainWord(name), value);
    else if (!IGNORED.has(plainWord(name)))
      throw new ModelwrightError(
        `The URL has the parameter "${name}", which Modelwright does not know. It takes ssl-mode, ssl-ca, ssl-cert, ssl-key, socket and connect-timeout.`,
      );
  }
  return parameters;
}

function tlsOf(parameters: Map<string, string>): Destination["tls"] {
  const [cert, key] = [parameters.get("sslcert"), parameters.get("sslkey")];
  // To the clients ssl-cert is the user's certificate, which needs a key. To Prisma it is the server's authority.
  const ca = parameters.get("sslca") ?? parameters.get("sslrootcert") ?? (key === undefined ? cert : undefined);
  const asked = parameters.get("sslmode") ?? parameters.get("sslaccept") ?? driverMode(parameters.get("ssl"));
  const usual = ca ? "verify_ca" : key ? "required" : "preferred";
  const mode = asked === undefined ? usual : TLS_MODES.get(plainWord(asked));
  if (!mode)
    throw new ModelwrightError(
      `"${asked}" is no TLS mode. Give ssl-mode as DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY.`,
    );
  if (mode === "verify_ca" && !ca)
    throw new ModelwrightError("ssl-mode=VERIFY_CA needs the certificate of an authority. Add ssl-ca=FILE to the URL.");
  return { mode, ca, cert: key === undefined ? undefined : cert, key, passphrase: parameters.get("sslpassword") };
}

/** mysql2 takes `ssl={"rejectUnauthorized":true}`, and verifies unless that is false. */
function driverMode(ssl: string | undefined): string | undefined {
  if (!ssl?.startsWith("{")) return ssl;
  return /"rejectUnauthorized"\s*:\s*false/.test(ssl) ? "required" : "verify_identity";
}

/** The clients count seconds and mysql2 milliseconds, and nobody waits a thousand seconds. */
function timeoutOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d{1,7}$/.test(text)) throw new ModelwrightError("The URL's connect-timeout is not a number of seconds.");
  return Number(text) * (Number(text) < 1000 ? 1000 : 1) || undefined;
}

function plainWord(word: string): string {
  return word.toLowerCase().replace(/[-_]/g, "");
}

function decoded(text: string): string {
  try {
    return text.includes("%00") ? malformed() : decodeURIComponent(text);
  } catch {
    return malformed();
  }
}

function malformed(): never {
  throw new ModelwrightError(
    `The URL is malformed. It should look like ${EXAMPLE}, with a port from 1 to 65535 and with any / or % in the password percent-encoded.`,
  );
}
