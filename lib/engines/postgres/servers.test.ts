import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { importDatabase } from "../../import/database";
import { testDatabase } from "../../testing/database";
import { designFrom } from "../../testing/design-from";
import { runSql } from "../../testing/run-sql";
import { freePort, startServer } from "../../testing/server";
import { model, sketch } from "../../testing/sketch";
import { needProgram } from "../../testing/tools";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from ".";
import { connect } from "./connect";

const BELLS =
  "CREATE TABLE bells (id int PRIMARY KEY, tone text DEFAULT lower('A'), mass int); INSERT INTO bells VALUES (1, NULL, 3);";
const REQUIRED = "CREATE TABLE bells (id int PRIMARY KEY, tone text NOT NULL DEFAULT lower('A'), mass int)";
/** Its default is spelled as the server would not, so the server has to compare. */
const RESPELLED = sketch(
  model("Bell", ["id:integer!", "tone = LOWER( 'A' )"], { key: { kind: "columns", columnIds: ["Bell-id"] } }),
);

describe("a role that is no superuser", () => {
  async function asRole(grants: (role: string, database: string) => string) {
    const target = await testDatabase(BELLS);
    const role = `role_${randomUUID().slice(0, 8)}`;
    await target.sql(`CREATE ROLE ${role} LOGIN PASSWORD 'secret'; ${grants(role, target.name)}`);
    return { ...target, role, database: connect(target.url.replace("postgres:secret", `${role}:secret`)) };
  }

  test("is blocked from a table that it does not own", async () => {
    const { database, role } = await asRole((name) => `GRANT ALL ON bells TO ${name}`);
    const { status, plan } = await applyUpgrade(await designFrom(REQUIRED), database, { fill: ["bells.tone='b'"] });
    expect([status, plan.blockers.map(({ message }) => message)]).toEqual([
      "blocked",
      [
        `The role ${role} may not change bells, which belongs to postgres. Connect as its owner, or as a member of that role.`,
      ],
    ]);
  });

  test("upgrades without the journal, and is told what it goes without", async () => {
    const { database, sql } = await asRole((name) => `ALTER TABLE bells OWNER TO ${name}`);
    const { plan } = await applyUpgrade(RESPELLED, database, { allowDestructive: true });
    expect(plan.notes.join()).toMatch(/goes without history, kept data and revert/);
    expect(plan.steps[0].hazards.map(({ message }) => message).join()).toMatch(/No copy is kept/);
    expect(await sql("SELECT * FROM bells")).toEqual([{ id: 1, tone: null }]);
    expect(await readHistory(database)).toEqual([]);
  });

  test("compares expressions with no temporary object, and says what it could not compare", async () => {
    const { database, sql } = await asRole(
      (name, own) => `REVOKE TEMPORARY ON DATABASE ${own} FROM PUBLIC; GRANT SELECT ON bells TO ${name};
        CREATE TYPE metal AS ENUM ('tin', 'brass'); CREATE VIEW heavy AS SELECT id FROM bells WHERE mass > 1;
        ALTER TABLE bells ADD made metal, ADD CONSTRAINT rings CHECK (mass BETWEEN 1 AND 9); UPDATE bells SET made = 'tin';
        CREATE INDEX by_tone ON bells (lower(tone) DESC, id) WHERE tone IN ('a', 'b')`,
    );
    const imported = JSON.stringify((await importDatabase(database, "bells")).design);
    const planWith = (...edits: [RegExp, string][]) =>
      planUpgrade(JSON.parse(edits.reduce((text, [from, to]) => text.replace(from, to), imported)), database);
    const respelled = (most: number, order = "true"): [RegExp, string][] => [
      [/lower\('A'::text\)/, "LOWER( 'A' )"],
      [/\(\(mass >= 1[^"]*/, `mass BETWEEN 1 AND ${most}`],
      [/\(tone = ANY[^"]*/, "tone IN ('a', 'b')"],
      [/"descending":true/, `"descending":${order}`],
    ];
    expect(await planWith(...respelled(9))).toMatchObject({ steps: [], notes: [] });
    const changed = await planWith(...respelled(8, "false"));
    expect([changed.steps.length, changed.notes.join()]).toEqual([4, expect.not.stringMatching(/TEMPORARY/)]);
    const unsure = await planWith([/\(mass > 1\)/, "mass>1"]);
    expect([unsure.steps.length, unsure.notes.join()]).toEqual([2, expect.stringMatching(/needless.*TEMPORARY/)]);
    const relabelled = await planWith([/,\{"id":"\w+","name":"brass"\}/, ""]);
    expect([relabelled.steps.length > 0, relabelled.blockers]).toEqual([true, []]);
    expect(await sql("SELECT FROM pg_namespace WHERE nspname ~ '^pg_temp'")).toEqual([]);
  });
});

test("a replica gives a preview, and refuses the rest with the cause", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await runSql(server.url, BELLS);
  await server.restartAsStandby();
  const database = connect(server.url);
  const design = await designFrom(REQUIRED);
  const { blockers, notes } = await planUpgrade(design, database);
  expect([blockers[0].rows, notes[0]]).toEqual([1, expect.stringMatching(/read-only/)]);
  await expect(applyUpgrade(design, database, { fill: ["bells.tone='b'"] })).rejects.toThrow(
    /read-only \(a replica, perhaps\).*primary/,
  );
  expect((await planUpgrade(RESPELLED, database)).steps.map(({ id }) => id)).toEqual(["dropColumn bells.mass"]);
});

test("what an older server cannot do is a blocker", async () => {
  const { database } = await testDatabase("", 14);
  const design = await designFrom("CREATE TABLE bells (tone text UNIQUE NULLS NOT DISTINCT)");
  design.definitions.push({ id: "far", kind: "extension", name: "not_here", sql: "CREATE EXTENSION not_here" });
  expect((await planUpgrade(design, database)).blockers.map(({ message }) => message).join(" ")).toMatch(
    /extension not_here, which this server does not have.*NULLS NOT DISTINCT needs PostgreSQL 15, and this server runs 14/,
  );
});

test("through PgBouncer in transaction mode, all works but low-lock mode, which says why", async () => {
  const pgbouncer = needProgram("pgbouncer");
  const { url, name, sql } = await testDatabase(BELLS);
  const folder = mkdtempSync(join(tmpdir(), "modelwright-pooler-"));
  const port = await freePort();
  chmodSync(folder, 0o755);
  const settings = `[databases]\n${name} = host=127.0.0.1 port=${new URL(url).port} user=postgres password=secret
[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\nmin_pool_size = 2\nserver_round_robin = 1\n`;
  writeFileSync(join(folder, "pgbouncer.ini"), settings);
  // It refuses to run as root.
  const pooler = spawn(
    pgbouncer,
    [...(process.getuid?.() === 0 ? ["-u", "nobody"] : []), join(folder, "pgbouncer.ini")],
    { stdio: "ignore" },
  );
  onTestFinished(async () => {
    pooler.kill("SIGQUIT");
    await once(pooler, "exit");
    rmSync(folder, { recursive: true });
  });
  const pooled = `postgres://postgres@127.0.0.1:${port}/${name}`;
  await vi.waitFor(() => runSql(pooled, "SELECT"), { timeout: 60_000, interval: 100 });
  const database = connect(pooled);

  await expect(applyUpgrade(RESPELLED, database, { online: true })).rejects.toThrow(/goes through a pooler/);
  expect(await applyUpgrade(RESPELLED, database, { allowDestructive: true })).toMatchObject({ applied: 1 });
  await applyRevert(database);
  expect(await sql("SELECT mass FROM bells")).toEqual([{ mass: 3 }]);
  expect(
    await sql(
      "SELECT FROM pg_locks WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
    ),
  ).toEqual([]);
});
