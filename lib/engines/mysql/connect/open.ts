import { existsSync, readFileSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import { join } from "node:path";
import type { Connection, SslOptions } from "mysql2";
import { ModelwrightError, messageOf } from "../../../design/error";
import type { Destination } from "./destination";
import { errorCode } from "./failure";

export interface Link {
  connection: Connection;
  socket: Socket;
}

/** Signs in, with TLS where the server offers it. It throws the driver's own errors. */
export async function openLink(destination: Destination, timeoutMs: number): Promise<Link> {
  const { address, tls } = destination;
  if (tls.mode === "disabled" || address.host.startsWith("/")) return signIn(destination, undefined, timeoutMs);
  try {
    return await signIn(destination, tlsOptions(destination), timeoutMs);
  } catch (error) {
    if (tls.mode !== "preferred" || errorCode(error) !== "HANDSHAKE_NO_SSL_SUPPORT") throw error;
    return signIn(destination, undefined, timeoutMs);
  }
}

async function signIn(destination: Destination, ssl: SslOptions | undefined, timeoutMs: number): Promise<Link> {
  const { createConnection } = (await import("mysql2")).default;
  const { address, password } = destination;
  const { host, port, user, database } = address;
  const socket = host.startsWith("/") ? connect(host) : connect({ host, port, noDelay: true, keepAlive: true });
  const isLocal = host.startsWith("/") || /^(localhost|127(\.\d+){3}|::1)$/.test(host);
  const connection = createConnection({
    host,
    port,
    user,
    database,
    password,
    ssl,
    stream: socket,
    connectTimeout: 0,
    allowPublicKeyRetrieval: destination.allowPublicKeyRetrieval || isLocal,
    // No server may ask for a file of this machine, and no second statement may ride in on a design's text.
    flags: ["-LOCAL_FILES", "-IGNORE_SPACE"],
    multipleStatements: false,
    charset: "utf8mb4_general_ci",
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      timer = setTimeout(() => reject(Object.assign(new Error("timeout"), { code: "ETIMEDOUT" })), timeoutMs);
      // The listener stays, since an error between two statements would otherwise end the process.
      connection.on("error", reject).connect((error) => (error ? reject(error) : resolve()));
    });
    return { connection, socket };
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

function tlsOptions({ address, tls }: Destination): SslOptions {
  // The driver would compare the certificate of an IP address with the name "localhost".
  if (tls.mode === "verify_identity" && isIP(address.host))
    throw new ModelwrightError(
      "ssl-mode=VERIFY_IDENTITY needs the server's name. Give that in place of its address, or use VERIFY_CA.",
    );
  return {
    rejectUnauthorized: tls.mode.startsWith("verify"),
    verifyIdentity: tls.mode === "verify_identity",
    ca: contentOf(tls.ca),
    cert: contentOf(tls.cert),
    key: contentOf(tls.key),
    passphrase: tls.passphrase,
  };
}

/** Prisma's paths start at its own folder. */
function contentOf(file: string | undefined): Buffer | undefined {
  if (file === undefined) return undefined;
  try {
    const found = [file, join(/* turbopackIgnore: true */ "prisma", file)].find(existsSync);
    return readFileSync(/* turbopackIgnore: true */ found ?? file);
  } catch (error) {
    throw new ModelwrightError(`A file that the connection needs cannot be read: ${messageOf(error)}.`);
  }
}
