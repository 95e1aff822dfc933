import { execFile, execFileSync } from "node:child_process";
import { chmodSync, chownSync, copyFileSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { runSql } from "../../../testing/run-sql";
import { freePort, NEWEST, programOf, startServer } from "../../../testing/server";
import { needProgram } from "../../../testing/tools";
import { connect } from ".";

const FACTS = `SELECT concat_ws(' ', current_database(), session_user, CASE WHEN ssl THEN 'tls' ELSE 'plain' END, client_dn,
  nullif(current_setting('work_mem'), '4MB')) AS facts FROM pg_stat_ssl WHERE pid = pg_backend_pid()`;

const HBA = `host all trusted 127.0.0.1/32 trust
host all open 127.0.0.1/32 password
hostssl all badge 127.0.0.1/32 cert
hostssl all sealed 127.0.0.1/32 scram-sha-256
hostnossl all bare 127.0.0.1/32 scram-sha-256
host all postgres,odd 127.0.0.1/32 scram-sha-256`;

describe("a URL", () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  let words: Record<string, string>;
  const filled = (text: string) => text.replace(/\{(\w+)\}/g, (_, word) => words[word]);

  beforeAll(async () => {
    const openssl = needProgram("openssl");
    server = await startServer();
    const folder = server.dataFolder;
    const at = `127.0.0.1:${server.port}`;
    words = { at, dir: folder, port: `${server.port}`, closed: `${await freePort()}` };
    words.url = `postgres:secret@${at}/postgres`;
    for (const [file, name] of Object.entries({ server: "127.0.0.1", stranger: "stranger.test", badge: "badge" })) {
      const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=${name}`;
      execFileSync(openssl, `${request} -keyout ${file}.key -out ${file}.crt`.split(" "), {
        cwd: folder,
        stdio: "ignore",
      });
      chmodSync(join(folder, `${file}.key`), 0o600);
    }
    chownSync(join(folder, "server.key"), statSync(folder).uid, statSync(folder).gid);
    mkdirSync(join(folder, "home", ".postgresql"), { recursive: true });
    copyFileSync(join(folder, "stranger.crt"), join(folder, "home", ".postgresql", "root.crt"));
    writeFileSync(join(folder, "pg_hba.conf"), HBA);
    writeFileSync(join(folder, "passwords"), filled("*:1:*:*:no\n127.0.0.1:{port}:*:odd:a+b#c?d@e\\:f\n"), {
      mode: 0o600,
    });
    const service =
      "[other]\ndbname=no\n\n[shop]\n# Ours\nhost=127.0.0.1\nport={port}\ndbname=a#b\nuser=trusted\n[last]\nport=1";
    writeFileSync(join(folder, "services"), filled(service));
    for (const statement of [
      'CREATE DATABASE "a#b"',
      "CREATE USER odd PASSWORD 'a+b#c?d@e:f'; CREATE USER trusted; CREATE USER badge",
      ...["open", "sealed", "bare"].map((user) => `CREATE USER ${user} PASSWORD 'secret'`),
      "ALTER SYSTEM SET ssl = on",
      "ALTER SYSTEM SET ssl_ca_file = 'badge.crt'",
      "SELECT pg_reload_conf()",
    ])
      await runSql(server.url, statement);
    await vi.waitFor(async () => expect(await runSql(server.url, "SHOW ssl")).toEqual([{ ssl: "on" }]), 60_000);
  });
  afterAll(() => server.stop());
  afterEach(() => vi.unstubAllEnvs());

  /** A line is a URL without its scheme, and then any environment variables. */
  function prepared(line: string) {
    const [url, ...variables] = filled(line).split(" ");
    vi.stubEnv("HOME", server.dataFolder);
    for (const variable of variables) vi.stubEnv(...(variable.split("=") as [string, string]));
    return `postgresql://${url}`;
  }
  const ours = async (url: string) =>
    connect(url).withSession(async (session) => (await session.query<{ facts: string }>(FACTS))[0].facts);
  const psqls = (url: string) =>
    new Promise((resolve) =>
      execFile(programOf(NEWEST, "psql"), ["-XAtwc", FACTS, url], (failure, out) =>
        resolve(failure ? "refused" : out.trim()),
      ),
    );

  const USUAL = "postgres postgres tls";
  const cases: [line: string, wanted: string | RegExp, sinceVersion?: number][] = [
    ["{url}?dbname=a%23b", "a#b postgres tls"],
    ["postgres:secret@{at}/a%23b", "a#b postgres tls"],
    ["postgres:secret@{at}/a#b?sslmode=disable", "a#b postgres plain"],
    ["postgres:secret@{at} PGDATABASE=a#b", "a#b postgres tls"],
    ["{at}/postgres?user=odd&password=a+b%23c%3Fd%40e:f", "postgres odd tls"],
    ["odd:a+b#c?d%40e:f@{at}/postgres", "postgres odd tls"],
    ["odd@{at}/postgres?passfile={dir}/passwords", "postgres odd tls"],
    ["odd@{at}/postgres", /wants a password for user "odd"/],
    ["?service=shop PGSERVICEFILE={dir}/services PGDATABASE=no", "a#b trusted tls"],
    ["/postgres PGSERVICE=shop PGSERVICEFILE={dir}/services", "postgres trusted tls"],
    ["{url}?service=gone PGSERVICEFILE={dir}/services", /service "gone" is defined in neither/],
    ["postgres:secret@127.0.0.1:{closed},{at}/postgres", USUAL],
    ["postgres:secret@/postgres?host=127.0.0.1,127.0.0.1&port={closed},{port}", USUAL],
    ["{url}?port=1,2", /differ in length/],
    ["{url}?target_session_attrs=read-write", USUAL],
    ["{url}?target_session_attrs=prefer-standby", USUAL],
    ["{url}?target_session_attrs=standby", /is not standby/],
    ["{url}?options=-c%20work_mem%3D9MB", `${USUAL} 9MB`],
    ["{url}?colour=red", /cannot honour the parameter "colour" in the URL/],
    ["{url}?port=abc", /malformed/],
    ["{url}?gssencmode=require", /cannot honour gssencmode=require/],
    ["{url}?sslmode=allow", "postgres postgres plain"],
    ["sealed:secret@{at}/postgres?sslmode=allow", "postgres sealed tls"],
    ["bare:secret@{at}/postgres", "postgres bare plain"],
    ["bare:secret@{at}/postgres PGSSLMODE=require", /refused the sign-in/],
    ["{url}?ssl=true", USUAL],
    ["{url}?sslmode=require&sslrootcert={dir}/stranger.crt", /could not be verified/],
    ["{url}?sslmode=require PGSSLROOTCERT={dir}/stranger.crt", /could not be verified/],
    ["{url}?sslmode=require HOME={dir}/home", /could not be verified/],
    ["{url}?sslmode=verify-ca", /needs the certificate of an authority/],
    ["{url}?sslmode=verify-full", /could not be verified/],
    ["{url}?sslmode=verify-full PGSSLROOTCERT={dir}/server.crt", USUAL],
    ["{url}?host=other.test&hostaddr=127.0.0.1&sslmode=verify-ca&sslrootcert={dir}/server.crt", USUAL],
    ["{url}?host=other.test&hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert={dir}/server.crt", /not be verified/],
    ["{url}?sslrootcert=system", /could not be verified/, 16],
    ["{url}?sslrootcert=system SSL_CERT_FILE={dir}/server.crt", USUAL, 16],
    ["{url}?sslrootcert=system&sslmode=require", /needs sslmode=verify-full/, 16],
    ["{url}?sslmode=require&sslnegotiation=direct", USUAL, 17],
    ["badge@{at}/postgres?sslcert={dir}/badge.crt&sslkey={dir}/badge.key", "postgres badge tls /CN=badge"],
    ["{url}?channel_binding=require", USUAL],
    ["{url}?channel_binding=require&sslmode=disable", /channel_binding=require needs/],
    ["open:secret@{at}/postgres?channel_binding=require", /channel_binding=require needs/],
    ["trusted@{at}/postgres PGCHANNELBINDING=require", /channel_binding=require needs/],
    ["{url}?require_auth=scram-sha-256", USUAL, 16],
    ["open:secret@{at}/postgres?require_auth=!password,!md5", /method "password"/, 16],
    ["trusted@{at}/postgres?require_auth=scram-sha-256", /method "none"/, 16],
  ];
  test.for(cases.filter(([, , since = 0]) => since <= NEWEST))(
    "means what it does to psql: %s",
    async ([line, wanted]) => {
      const url = prepared(line);
      if (typeof wanted === "string") expect(await ours(url)).toBe(wanted);
      else await expect(ours(url)).rejects.toThrow(wanted);
      expect(await psqls(url)).toBe(typeof wanted === "string" ? wanted : "refused");
    },
  );

  test.for([
    ["{url}?schema=public&connection_limit=1&pool_timeout=5&pgbouncer=true", USUAL],
    ["{url}?sslaccept=strict", /could not be verified/],
    ["{url}?sslmode=require&sslaccept=strict&sslcert={dir}/server.crt", USUAL],
    ["{url}?sslmode=require&sslaccept=accept_invalid_certs&sslcert={dir}/stranger.crt", USUAL],
    ["{url}?sslmode=no-verify PGSSLROOTCERT={dir}/stranger.crt", USUAL],
    ["{url}?options=-c+work_mem%3D9MB", `${USUAL} 9MB`],
    ["odd:a+b#c?d@e:f@{at}/postgres?application_name=a@b", "postgres odd tls"],
    ["{url}?keepalives_count=3", /cannot honour the parameter "keepalives_count"/],
  ] as const)("is read in the words of Prisma and pg too: %s", async ([line, wanted]) => {
    const facts = ours(prepared(line));
    await (typeof wanted === "string" ? expect(facts).resolves.toBe(wanted) : expect(facts).rejects.toThrow(wanted));
  });
});
