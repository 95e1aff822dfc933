import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import { type ConnectionOptions, checkServerIdentity, type PeerCertificate, type SecureVersion } from "node:tls";
import { ModelwrightError, messageOf } from "../../../design/error";
import type { Server } from "./destination";
import { usualTlsFile } from "./libpq-files";
import type { Parameters } from "./parameters";

/** Where Debian, Red Hat and macOS keep the authorities that the system trusts. */
const SYSTEM_BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

/** The ways to try a server, in order: with TLS and these options, or with none. */
export function tlsAttempts(parameters: Parameters, { host, hostaddr }: Server): (ConnectionOptions | false)[] {
  const mode = modeOf(parameters);
  const isSocket = hostaddr === undefined && host.startsWith("/");
  if (mode === "disable" || isSocket) return [false];
  const options = optionsOf(parameters, mode, host);
  return mode === "allow" ? [false, options] : mode === "prefer" ? [options, false] : [options];
}

function modeOf({ sslmode, sslrootcert, sslaccept, sslnegotiation }: Parameters): string {
  const isStrict = sslaccept === "strict" && sslmode !== "disable";
  const mode = isStrict ? "verify-full" : (sslmode ?? (sslrootcert === "system" ? "verify-full" : "prefer"));
  if (sslrootcert === "system" && mode !== "verify-full")
    throw new ModelwrightError(
      `sslrootcert=system needs sslmode=verify-full, since anyone can get a certificate that sslmode=${mode} would take.`,
    );
  if (sslnegotiation === "direct" && ["disable", "allow", "prefer"].includes(mode))
    throw new ModelwrightError(`sslnegotiation=direct needs sslmode=require or stronger, and not sslmode=${mode}.`);
  return mode;
}

function optionsOf(parameters: Parameters, mode: string, host: string): ConnectionOptions {
  const { sslrootcert, sslcert, sslkey, sslcrl, sslidentity, sslcertmode } = parameters;
  const key = sslkey ?? usualTlsFile("postgresql.key");
  // To libpq sslcert is the client's certificate, which needs a key. To Prisma it is the server's authority.
  const isAuthority = sslcert !== undefined && (key === undefined || parameters.sslaccept !== undefined) && !sslkey;
  const certificate =
    isAuthority || sslcertmode === "disable" ? undefined : (sslcert ?? usualTlsFile("postgresql.crt"));
  const authority =
    sslrootcert === "system"
      ? process.env.SSL_CERT_FILE || SYSTEM_BUNDLES.find((file) => existsSync(/* turbopackIgnore: true */ file))
      : (sslrootcert ?? (isAuthority && mode.startsWith("verify") ? sslcert : usualTlsFile("root.crt")));
  if (mode === "verify-ca" && authority === undefined)
    throw new ModelwrightError(
      "sslmode=verify-ca needs the certificate of an authority. Add sslrootcert=FILE to the URL.",
    );
  // As in libpq, an authority that is at hand is checked against in any mode.
  const isVerified = mode === "verify-full" || (authority !== undefined && mode !== "no-verify");
  return {
    rejectUnauthorized: isVerified,
    checkServerIdentity: (_, peer) => (mode === "verify-full" ? checkName(host, peer) : undefined),
    servername: isIP(host) ? undefined : host,
    ca: isVerified ? contentOf(authority) : undefined,
    crl: isVerified ? contentOf(sslcrl ?? usualTlsFile("root.crl")) : undefined,
    cert: contentOf(certificate),
    key: certificate === undefined ? undefined : contentOf(key),
    pfx: contentOf(sslidentity),
    passphrase: parameters.sslpassword,
    minVersion: parameters.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: parameters.ssl_max_protocol_version as SecureVersion | undefined,
  };
}

/** libpq also finds an IP address among a certificate's names, where it lists no address as such. */
function checkName(host: string, peer: PeerCertificate): Error | undefined {
  const names = peer.subjectaltname?.split(", ") ?? [];
  const listsAddresses = names.some((name) => name.startsWith("IP Address:"));
  const isNamed = names.includes(`DNS:${host}`) || (!listsAddresses && peer.subject?.CN === host);
  return isIP(host) && isNamed ? undefined : checkServerIdentity(host, peer);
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
