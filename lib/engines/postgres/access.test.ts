import { beforeAll, describe, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { importDatabase } from "../../import/database";
import { compile } from "../../schema/compile";
import { dumpOf } from "../../testing/dump";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { createRoles } from "../../testing/roles";
import { CASE_VERSIONS } from "../../testing/server";
import { applyRevert, applyUpgrade, planUpgrade } from ".";
import { creationSql } from "./plan/creation";

const RESET = `${createRoles("clerk", "guest", "steward")} DROP OWNED BY clerk, guest, steward;
  ALTER DEFAULT PRIVILEGES GRANT EXECUTE ON FUNCTIONS TO PUBLIC;`;
const OBJECTS = `CREATE SCHEMA books; CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN cents AS int; CREATE SEQUENCE tickets;
  CREATE TABLE books.lines (id serial PRIMARY KEY, memo varchar(9), sum int);
  CREATE VIEW memos AS SELECT id, memo FROM books.lines; CREATE FUNCTION wipe() RETURNS int RETURN 1;`;
const GRANTS = `GRANT USAGE ON SCHEMA books, public TO clerk; GRANT SELECT, UPDATE (memo) ON books.lines TO clerk;
  GRANT ALL ON books.lines TO guest WITH GRANT OPTION; GRANT USAGE ON books.lines_id_seq, tickets TO clerk;
  GRANT SELECT (memo) ON memos TO guest; REVOKE ALL ON FUNCTION wipe FROM PUBLIC; GRANT EXECUTE ON FUNCTION wipe TO clerk;
  REVOKE USAGE ON TYPE mood FROM PUBLIC; GRANT USAGE ON DOMAIN cents TO guest; ALTER VIEW memos OWNER TO steward;
  ALTER DEFAULT PRIVILEGES IN SCHEMA books GRANT SELECT ON TABLES TO clerk; ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;`;
const DAYS =
  "CREATE TABLE days (day int) PARTITION BY LIST (day); CREATE TABLE early PARTITION OF days FOR VALUES IN (1);";
const NOTES = "CREATE TABLE notes (id int NOT NULL, body text);";

/** The database as an upgrade to the first script leaves it, and then as the second has it. */
const CHANGES: Record<string, [string, string]> = {
  "every kind of grant is given": [OBJECTS, OBJECTS + GRANTS],
  "what earlier upgrades gave is taken back": [OBJECTS + GRANTS, OBJECTS],
  "a grant narrows to a column, and loses its grant option": [
    `${NOTES} GRANT SELECT, UPDATE, UPDATE (body) ON notes TO clerk WITH GRANT OPTION;`,
    `${NOTES} GRANT SELECT, UPDATE (body) ON notes TO clerk;`,
  ],
  "a view that is made again gets its new grants": [
    OBJECTS + GRANTS,
    `${OBJECTS.replace("varchar(9)", "varchar(20)")} ${GRANTS} REVOKE ALL ON memos FROM guest; GRANT SELECT ON memos TO clerk;`,
  ],
  "a serial that becomes an identity keeps the grants on its sequence": [
    "CREATE TABLE n (id serial); GRANT USAGE ON n_id_seq TO clerk;",
    "CREATE TABLE n (id int GENERATED ALWAYS AS IDENTITY); GRANT USAGE ON n_id_seq TO clerk;",
  ],
  "a dropped table comes back closed to default privileges": [
    "CREATE TABLE n (id serial); ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO guest; ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO guest;",
    `ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO guest; ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO guest; ${NOTES}`,
  ],
  "partitions get replica identities and grants of their own": [
    DAYS,
    `${DAYS} CREATE TABLE late PARTITION OF days DEFAULT; GRANT SELECT ON late TO clerk;
      ALTER TABLE early REPLICA IDENTITY FULL; ALTER TABLE late REPLICA IDENTITY FULL; CREATE PUBLICATION feed FOR TABLE days;`,
  ],
  "a publication and an identity index come": [
    NOTES,
    `${NOTES} CREATE UNIQUE INDEX by_id ON notes (id); ALTER TABLE notes REPLICA IDENTITY USING INDEX by_id;
      CREATE PUBLICATION feed FOR TABLE notes WITH (publish = 'insert, update');`,
  ],
  "a published table changes its identity, and the publication its options": [
    `${NOTES} CREATE UNIQUE INDEX by_id ON notes (id); ALTER TABLE notes REPLICA IDENTITY USING INDEX by_id; CREATE PUBLICATION feed FOR TABLE notes;`,
    `${NOTES} ALTER TABLE notes REPLICA IDENTITY FULL; CREATE PUBLICATION feed FOR TABLE notes WITH (publish = 'delete');`,
  ],
};

describe.each(CASE_VERSIONS)("on PostgreSQL %i", (version) => {
  let [target, direct]: ReusedDatabase[] = [];
  beforeAll(async () => {
    [target, direct] = await Promise.all([reusedDatabase(version), reusedDatabase(version)]);
    return () => Promise.all([target.close(), direct.close()]);
  });
  const designOf = async (script: string): Promise<Design> => {
    await direct.load(RESET + script);
    return (await importDatabase(direct.database, "Books")).design;
  };
  const upgrade = async (design: Design): Promise<void> => {
    const { plan, status } = await applyUpgrade(design, target.database, { allowDestructive: true });
    expect([status, ...plan.blockers]).toEqual(["applied"]);
  };
  const may = async (question: string) => (await target.sql(`SELECT ${question} AS may`))[0].may;

  test.each(Object.entries(CHANGES))("%s", async (_name, [from, to]) => {
    await target.load(RESET);
    await upgrade(await designOf(from));
    const before = await dumpOf(target);
    expect(before).toEqual(await dumpOf(direct));
    const design = await designOf(to);
    await upgrade(design);
    expect(await dumpOf(target)).toEqual(await dumpOf(direct));
    expect((await planUpgrade(design, target.database)).steps).toEqual([]);
    expect((await applyRevert(target.database)).plan.blockers).toEqual([]);
    expect(await dumpOf(target)).toEqual(before);
  });

  test("the exported SQL builds the same access", async () => {
    await target.load(RESET + creationSql(compile(await designOf(OBJECTS + GRANTS))));
    expect(await dumpOf(target)).toEqual(await dumpOf(direct));
  });

  test("a design speaks only for the roles that it names, and says who gains and loses", async () => {
    const design = await designOf(`${NOTES} GRANT SELECT ON notes TO clerk;`);
    design.models[0].access.grants.push({ role: "nobody here", privileges: ["ALL"] });
    await target.load(`${RESET} ${NOTES} GRANT INSERT ON notes TO clerk, guest;`);
    const { steps, notes } = await planUpgrade(design, target.database);
    expect(steps).toMatchObject([
      {
        held: true,
        hazards: [{ kind: "access", message: "The role clerk loses INSERT on Note." }, { kind: "breaksCode" }],
      },
      { held: false, hazards: [{ kind: "access", message: "The role clerk gets SELECT on Note." }] },
    ]);
    expect(notes).toEqual([expect.stringContaining("no role nobody here")]);
    await upgrade(design);
    expect(await may("has_table_privilege('guest', 'notes', 'INSERT')")).toBe(true);
    const silent = { ...design, access: undefined, models: [{ ...design.models[0], access: undefined }] };
    expect(await planUpgrade(silent, target.database)).toMatchObject({
      steps: [],
      notes: [expect.stringContaining("granted to clerk")],
    });
  });

  test("default privileges open neither what is made again, nor the journal and its copies", async () => {
    const design = await designOf(OBJECTS.replace("varchar(9), sum int", "varchar(20)"));
    await target.load(`${RESET} ${OBJECTS} INSERT INTO books.lines VALUES (1, 'a', 2);
      ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO guest, PUBLIC; ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO guest;`);
    await upgrade(design);
    await target.sql("ALTER DEFAULT PRIVILEGES REVOKE ALL ON TABLES FROM PUBLIC");
    const tables = "FROM pg_class WHERE relnamespace = 'modelwright'::regnamespace AND relkind = 'r'";
    expect(
      await may(`(SELECT count(*) > 1 AND NOT bool_or(has_table_privilege('guest', oid, 'SELECT')) ${tables})`),
    ).toBe(true);
    expect(
      await may(
        "has_table_privilege('guest', 'memos', 'SELECT') OR has_schema_privilege('guest', 'modelwright', 'USAGE')",
      ),
    ).toBe(false);
  });

  test("what would leave a published table refusing writes is a blocker", async () => {
    const keyed = "CREATE TABLE notes (id int PRIMARY KEY, body text);";
    const indexed = `${NOTES} CREATE UNIQUE INDEX by_id ON notes (id); ALTER TABLE notes REPLICA IDENTITY USING INDEX by_id;`;
    const refused = [
      [keyed, NOTES],
      [keyed, keyed.replace("KEY", "KEY DEFERRABLE")],
      [indexed, NOTES],
      [DAYS, `${DAYS} CREATE TABLE late PARTITION OF days DEFAULT;`],
      [keyed, `${keyed} ALTER TABLE notes REPLICA IDENTITY NOTHING;`],
      [keyed, `${keyed} CREATE TABLE notes_tags (note_id int, tag text);`],
    ];
    for (const [from, to] of refused) {
      await target.load(`${RESET} ${from} CREATE PUBLICATION feed FOR ALL TABLES;`);
      const { blockers } = await planUpgrade(await designOf(to), target.database, { allowDestructive: true });
      expect(blockers, to).toMatchObject([
        { message: expect.stringMatching(/publication feed .*REPLICA IDENTITY FULL/) },
      ]);
    }
  });

  if (version < 15) return;
  test("a publication's row filter and column list step aside for a new type, and hold their columns", async () => {
    const table = "CREATE TABLE notes (id int PRIMARY KEY, body text);";
    const feed = "CREATE PUBLICATION feed FOR TABLE notes (id, body) WHERE (id > 5);";
    await target.load(RESET + table + feed);
    const { blockers } = await planUpgrade(await designOf(table.replace(", body text", "")), target.database, {
      allowDestructive: true,
    });
    expect(blockers).toMatchObject([{ message: expect.stringContaining("in publication feed depends on it") }]);
    await upgrade(await designOf(table.replace("int", "bigint")));
    await direct.sql(feed);
    expect(await dumpOf(target)).toEqual(await dumpOf(direct));
  });
});
