import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { runSql } from "../../../testing/scratch-database";
import { startServer } from "../../../testing/server";
import { findProgram } from "../../../testing/tools";
import { connect } from ".";

const openssl = findProgram("openssl");

test.runIf(openssl)(
  "each sslmode means what it does to libpq, on a server with a certificate of its own making",
  async () => {
    const { url, dataFolder, stop } = await startServer();
    onTestFinished(stop);
    const [key, certificate] = [join(dataFolder, "server.key"), join(dataFolder, "server.crt")];
    const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=elsewhere.test".split(" ");
    execFileSync(openssl ?? "", [...request, "-keyout", key, "-out", certificate], { stdio: "ignore" });
    const { uid, gid } = statSync(dataFolder);
    chownSync(key, uid, gid);
    chmodSync(key, 0o600);
    await runSql(url, "ALTER SYSTEM SET ssl = on");
    await runSql(url, "SELECT pg_reload_conf()");
    const isEncrypted = (options: string) =>
      connect(`${url}?${options}`).withSession(async (session) => {
        const [{ ssl }] = await session.query<{ ssl: boolean }>(
          "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()",
        );
        return ssl;
      });

    await vi.waitFor(async () => expect(await isEncrypted("sslmode=require")).toBe(true), { timeout: 60_000 });
    expect([await isEncrypted("sslmode=prefer"), await isEncrypted("sslmode=disable")]).toEqual([true, false]);
    const trusted = `sslrootcert=${encodeURIComponent(certificate)}`;
    expect(await isEncrypted(`sslmode=verify-ca&${trusted}`)).toBe(true);
    await expect(isEncrypted("sslmode=verify-full")).rejects.toThrow(/certificate/);
    await expect(isEncrypted(`sslmode=verify-full&${trusted}`)).rejects.toThrow(/certificate|cert's/);
  },
);
