import { describe, expect, test, vi } from "vitest";
import { testDatabase } from "../../../testing/database";
import { designFrom, otherClient } from "../../../testing/design-from";
import { snapshotOf } from "../../../testing/snapshot";
import type { Progress } from "../../../upgrade/plan";
import { applyUpgrade, planUpgrade, readHistory } from "..";
import type { Database } from "../connect/database";

const JARS = "CREATE TABLE jars (id int PRIMARY KEY, lid text, size text); INSERT INTO jars VALUES (1, 'tin', '3');";
const WITH_LABEL = "CREATE TABLE jars (id int PRIMARY KEY, lid text, size text, label text)";

/** Runs `act` once, after the probes and just before the run takes its locks. */
function interposed(database: Database, act: () => Promise<unknown>): Database {
  let pending: typeof act | undefined = act;
  return {
    withSession: (work) =>
      database.withSession((session) =>
        work({
          ...session,
          async pipeline(statements, onDone) {
            if (statements.includes("SET CONSTRAINTS ALL IMMEDIATE")) [, pending] = [await pending?.(), undefined];
            return session.pipeline?.(statements, onDone);
          },
        }),
      ),
  };
}

test("steps are approved one by one, and those that need a held one wait with it", async () => {
  const { database, sql } = await testDatabase(
    `${JARS} CREATE TABLE crates (id int PRIMARY KEY); ALTER TABLE jars ADD crate_id int REFERENCES crates;`,
  );
  const design = await designFrom("CREATE TABLE jars (id int PRIMARY KEY, size text, crate_id int)");
  const { steps } = await planUpgrade(design, database);
  const [key, lid, crates] = steps;
  expect(steps.map(({ summary, risk }) => [summary, risk])).toEqual([
    ["Remove foreign key on Jar (crate_id) to crates", "removes"],
    ["Drop Jar.lid", "losesData"],
    ["Drop table crates", "removes"],
  ]);
  expect(crates.approvals).toEqual([key.id, crates.id]);

  expect(await applyUpgrade(design, database, { approve: [lid.id, crates.id] })).toMatchObject({ applied: 1, held: 2 });
  expect(await sql("SELECT * FROM jars LEFT JOIN crates USING (id)")).toEqual([{ id: 1, size: "3", crate_id: null }]);
});

test("a database that changed since the preview is refused, with a fresh preview", async () => {
  const { database, sql } = await testDatabase(JARS);
  const design = await designFrom(WITH_LABEL);
  const { fingerprint } = await planUpgrade(design, database);
  await sql("ALTER TABLE jars ADD seal text");
  const outcome = await applyUpgrade(design, database, { fingerprint, allowDestructive: true });
  expect(outcome.status).toBe("changed");
  expect(outcome.plan.steps.map(({ summary }) => summary)).toEqual(["Add Jar.label", "Drop Jar.seal"]);
  expect(await readHistory(database)).toEqual([]);
});

test("a plan that was approved for one database is refused on its twin", async () => {
  const [one, twin] = [await testDatabase(WITH_LABEL), await testDatabase(WITH_LABEL)];
  const design = await designFrom(JARS);
  const { fingerprint } = await planUpgrade(design, one.database);
  expect((await applyUpgrade(design, twin.database, { fingerprint, allowDestructive: true })).status).toBe("changed");
  expect((await applyUpgrade(design, one.database, { fingerprint, allowDestructive: true })).status).toBe("applied");
});

test("a role's transaction_timeout does not end the run", async () => {
  const { database, sql } = await testDatabase(JARS);
  const [{ name, isKnown }] = await sql(
    `SELECT current_database() AS name, current_setting('transaction_timeout', true) IS NOT NULL AS "isKnown"`,
  );
  if (isKnown) await sql(`ALTER DATABASE ${name} SET transaction_timeout = '1h'`);
  const design = await designFrom("CREATE TABLE jars (id int PRIMARY KEY, lid text, size text, seen text NOT NULL)");
  await applyUpgrade(design, database, {
    fill: ["jars.seen=coalesce(current_setting('transaction_timeout', true), '0')"],
  });
  expect(await sql("SELECT seen FROM jars")).toEqual([{ seen: "0" }]);
});

test("an approval for an empty column does not stretch to values that came since", async () => {
  const { database, sql } = await testDatabase(WITH_LABEL);
  const design = await designFrom(JARS);
  const { fingerprint, steps } = await planUpgrade(design, database);
  await sql("INSERT INTO jars (id, label) VALUES (1, 'jam')");
  expect((await applyUpgrade(design, database, { fingerprint, approve: [steps[0].id] })).status).toBe("changed");
});

test("a value that comes after the probes, and that the conversion would change, stops the upgrade", async () => {
  const { database, sql } = await testDatabase(JARS);
  const design = await designFrom("CREATE TABLE jars (id int PRIMARY KEY, lid text, size int)");
  const racing = interposed(database, () => sql("INSERT INTO jars VALUES (2, 'tin', '007')"));
  const { status, plan } = await applyUpgrade(design, racing);
  expect([status, plan.steps[0].held]).toEqual(["changed", true]);
  expect(await sql("SELECT size FROM jars WHERE id = 2")).toEqual([{ size: "007" }]);
});

test("a step that fails takes back those before it, and says why", async () => {
  const target = await testDatabase(JARS);
  const design = await designFrom("CREATE TABLE jars (id int PRIMARY KEY, lid text UNIQUE, size text, label text)");
  const racing = interposed(target.database, () => target.sql("INSERT INTO jars VALUES (2, 'tin')"));
  const { schema } = await snapshotOf(target);
  await expect(applyUpgrade(design, racing)).rejects.toThrow(
    /^"Add unique constraint on Jar \(lid\)" failed: could not create unique index.*\(lid\)=\(tin\) is duplicated\. Nothing has changed\.$/,
  );
  expect((await snapshotOf(target)).schema).toEqual(schema);
});

test("an upgrade that does not give the design's schema is not committed", async () => {
  const { database, sql } = await testDatabase(`${JARS}
    CREATE FUNCTION meddle() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN COMMENT ON TABLE jars IS 'meddled'; END $$;
    CREATE EVENT TRIGGER meddle ON ddl_command_end WHEN TAG IN ('ALTER TABLE') EXECUTE FUNCTION meddle();`);
  await expect(applyUpgrade(await designFrom(WITH_LABEL), database)).rejects.toThrow(
    /This would remain: Remove the comment on Jar\. Nothing has changed/,
  );
  await expect(sql("SELECT label FROM jars")).rejects.toThrow(/does not exist/);
});

describe("beside another user of the database", () => {
  async function withReader() {
    const target = await testDatabase(JARS);
    const reader = await otherClient(target.url);
    await reader.query("BEGIN; SELECT FROM jars");
    const isWaiting = async () =>
      expect(
        await target.sql(
          "SELECT FROM pg_locks WHERE NOT granted AND relation = 'jars'::regclass AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
        ),
      ).toHaveLength(1);
    return {
      ...target,
      reader,
      design: await designFrom(WITH_LABEL),
      untilWaiting: () => vi.waitFor(isWaiting, { timeout: 60_000, interval: 50 }),
    };
  }

  test("a lock that cannot be had is tried three times, and its holder named", async () => {
    const { database, design, reader } = await withReader();
    const progress: Progress[] = [];
    const [{ pid }] = (await reader.query("SELECT pg_backend_pid() AS pid")).rows;
    await expect(
      applyUpgrade(design, database, { lockTimeoutMs: 50, onProgress: (event) => progress.push(event) }),
    ).rejects.toThrow(
      new RegExp(
        `^"Add Jar.label" could not get its lock: jars is in use by process ${pid} \\(postgres, the other app, idle in transaction.*Nothing has changed`,
      ),
    );
    const tries = progress.flatMap(
      (event) => (event.kind === "waiting" && /try (\d) of 3/.exec(event.message)?.[1]) || [],
    );
    expect(tries).toEqual(["1", "2"]);
  });

  test("the holder of a table that a new key points at is named too", async () => {
    const { database, reader, sql } = await withReader();
    await sql("CREATE TABLE crates (jar_id int)");
    await reader.query("UPDATE jars SET lid = lid");
    const design = await designFrom(`${JARS} CREATE TABLE crates (jar_id int REFERENCES jars)`);
    await expect(applyUpgrade(design, database, { lockTimeoutMs: 50 })).rejects.toThrow(
      /its lock: jars is in use by process/,
    );
  });

  test("a low-lock index says which old transaction it waits for", async () => {
    const { database, reader } = await withReader();
    await reader.query("UPDATE jars SET lid = lid");
    const said: string[] = [];
    const onProgress = (event: Progress) =>
      void (event.kind === "waiting" && said.push(event.message) && reader.query("COMMIT"));
    await applyUpgrade(await designFrom(`${JARS} CREATE INDEX ON jars (lid)`), database, { online: true, onProgress });
    expect(said[0]).toMatch(
      /an older transaction has to end first, that of process \d+ \(postgres, the other app, idle in/,
    );
  });

  test("a later try goes through once the lock is free", async () => {
    const { database, design, reader } = await withReader();
    const onProgress = ({ kind }: Progress) => void (kind === "waiting" && reader.query("COMMIT"));
    expect(await applyUpgrade(design, database, { lockTimeoutMs: 500, onProgress })).toMatchObject({ applied: 1 });
  });

  test.for([false, true])("of two applies one runs and the other is told (low-lock: %s)", async (online) => {
    const { database, design, reader, untilWaiting } = await withReader();
    const first = applyUpgrade(design, database, { online, lockTimeoutMs: 60_000 });
    await untilWaiting();
    await expect(applyUpgrade(design, database)).rejects.toThrow(/^Another upgrade is running/);
    await reader.query("COMMIT");
    expect(await first).toMatchObject({ applied: 1 });
  });

  test("a cancel stops the statement that is waiting", async () => {
    const { database, design, untilWaiting } = await withReader();
    const controller = new AbortController();
    const applying = applyUpgrade(design, database, { lockTimeoutMs: 600_000, signal: controller.signal }).catch(
      (error) => error.message,
    );
    await untilWaiting();
    controller.abort();
    expect(await applying).toBe("The upgrade was cancelled. Nothing has changed.");
  });
});
