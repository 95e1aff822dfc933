import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { leaveOutFor } from "../left-out";
import { freePort } from "../server";
import { findProgram } from "../tools";
import { runMysql } from "./run-sql";

export const FLAVOURS = ["mysql", "mariadb"] as const;
export type Flavour = (typeof FLAVOURS)[number];

const SETTINGS = [
  "--innodb-buffer-pool-size=64M",
  "--innodb-flush-log-at-trx-commit=0",
  "--innodb-doublewrite=0",
  "--innodb-use-native-aio=0",
  "--character-set-server=utf8mb4",
  "--skip-log-bin",
  "--skip-name-resolve",
];
const OWN_SETTINGS: Record<Flavour, string[]> = {
  mysql: ["--innodb-flush-method=nosync", "--innodb-redo-log-capacity=16M", "--mysqlx=OFF", "--performance-schema=OFF"],
  mariadb: ["--innodb-flush-method=nosync", "--innodb-log-file-size=16M", "--debug-no-sync"],
};

/** One of the programs that come with the server, such as `mysqldump`. */
export function findMysqlProgram(flavour: Flavour, name: string): string | undefined {
  if (flavour === "mariadb") return findProgram(name);
  const path = join(process.env.MYSQL_BIN ?? "/opt/mysql/8/bin", name);
  return existsSync(path) ? path : undefined;
}

/** A real server on loopback. `url` names no database, and signs in as a superuser with a password. */
export async function startMysql(flavour: Flavour, settings: string[] = []) {
  const program = findMysqlProgram(flavour, `${flavour}d`) ?? leaveOutFor(flavour);
  const folder = mkdtempSync(join(tmpdir(), `modelwright-${flavour}-`));
  // A server that starts deletes the temporary files that it finds, also those of another.
  const place = [
    "--no-defaults",
    `--datadir=${folder}/data`,
    `--tmpdir=${folder}`,
    ...(process.getuid?.() === 0 ? ["--user=root"] : []),
  ];
  const options = [...place, ...SETTINGS, ...OWN_SETTINGS[flavour], ...settings];
  await (flavour === "mysql"
    ? promisify(execFile)(program, [...options, "--initialize-insecure"])
    : promisify(execFile)("mariadb-install-db", [...options, "--skip-test-db"]));

  const [port, log, firstSql] = [await freePort(), join(folder, "log"), join(folder, "first.sql")];
  writeFileSync(
    firstSql,
    "CREATE USER admin IDENTIFIED BY 'secret';\nGRANT ALL ON *.* TO admin WITH GRANT OPTION;\nDROP USER IF EXISTS root@'127.0.0.1', root@'::1', root@localhost;\n",
  );
  const listening = [`--port=${port}`, "--bind-address=127.0.0.1", `--socket=${folder}/socket`];
  const server = spawn(program, [...options, ...listening, `--init-file=${firstSql}`], {
    stdio: ["ignore", "ignore", openSync(log, "a")],
  });
  const ended = once(server, "exit");
  const kill = () => server.kill("SIGKILL");
  process.on("exit", kill);
  const url = `mysql://admin:secret@127.0.0.1:${port}`;
  while (!(await runMysql(url, "SELECT 1").catch(() => undefined))) {
    if (server.exitCode !== null || server.signalCode !== null)
      throw new Error(`${flavour} did not start:\n${readFileSync(log, "utf8")}`);
    await sleep(100);
  }
  return {
    url,
    port,
    dataFolder: join(folder, "data"),
    async stop() {
      process.off("exit", kill);
      kill();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
