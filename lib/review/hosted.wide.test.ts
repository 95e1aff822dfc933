import { expect, test } from "vitest";
import { planUpgrade } from "../engines/postgres";
import { importSql } from "../import/sql";
import { testDatabase } from "../testing/database";
import { reviewChange } from "./review";
import { reviewSql } from "./script";

const ROLE = `reviewer_${process.pid}`;
const START = `CREATE EXTENSION postgis; CREATE TYPE mood AS ENUM ('a', 'b'); CREATE TABLE t (id int REFERENCES theirs (id), m mood);
  CREATE VIEW v AS SELECT id FROM t; GRANT SELECT ON v TO pg_monitor;
  CREATE POLICY ours ON theirs USING (true);`;
const END = `CREATE EXTENSION postgis; CREATE TYPE mood AS ENUM ('a');
  CREATE TABLE t (id bigint, m mood, owner uuid REFERENCES auth.users, place geometry(Point,4326));
  CREATE VIEW v AS SELECT id FROM t; GRANT SELECT ON v TO pg_monitor; GRANT INSERT ON t TO ${ROLE};
  CREATE POLICY own ON t TO ${ROLE} USING (owner = auth.uid()); ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO ${ROLE}`;

test("a diff takes roles, extensions and external things to be there, and never names its scratch database's role", async () => {
  const [from, to] = await Promise.all(
    [START, END].map(async (text) => (await importSql([{ path: "a.sql", text }], "Test")).design),
  );
  const review = await reviewChange(from, to, { allowDestructive: true });
  const script = reviewSql(review);
  expect([review.blockers, review.unread]).toEqual([[], undefined]);
  expect(script).not.toMatch(/postgres|TABLE theirs/);
  expect(script).toContain("DROP POLICY ours ON theirs");
  expect(script).toContain("place geometry(Point,4326)");

  const host = `CREATE ROLE ${ROLE}; CREATE TABLE theirs (id int PRIMARY KEY); CREATE SCHEMA auth;
    CREATE TABLE auth.users (id uuid PRIMARY KEY); CREATE FUNCTION auth.uid() RETURNS uuid RETURN NULL::uuid;`;
  const { database, sql } = await testDatabase(host + START.replace("CREATE EXTENSION postgis;", ""));
  // The test's server has no PostGIS.
  await sql(script.replace(/ALTER TABLE t ADD COLUMN place .*/, ""));
  const { steps } = await planUpgrade({ ...to, ignore: ["theirs"] }, database);
  expect(steps.map(({ summary }) => summary)).toEqual(["Create extension postgis", "Add T.place"]);
});
