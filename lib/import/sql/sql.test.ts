import { existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { planUpgrade } from "../../engines/postgres";
import { compile } from "../../schema/compile";
import { displayName } from "../../schema/schema";
import { comparable } from "../../testing/comparable";
import { testDatabase } from "../../testing/database";
import { EVERYTHING, NEWEST_FEATURES, schemaOf } from "../../testing/everything";
import { NEWEST, OLDEST } from "../../testing/server";
import { extensionsIn, importSql } from ".";
import { openScratch } from "./scratch";

// A start takes seconds, so these tests share one scratch database.
const { session, close } = openScratch(extensionsIn([{ path: "", text: EVERYTHING }]), 60_000);
afterAll(close);
const EMPTY_IT = `DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT nspname FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)' LOOP
    EXECUTE format('DROP SCHEMA IF EXISTS %I CASCADE', name); END LOOP;
  FOR name IN SELECT extname FROM pg_extension WHERE extname <> 'plpgsql' LOOP
    EXECUTE format('DROP EXTENSION IF EXISTS %I CASCADE', name); END LOOP;
  FOR name IN SELECT pubname FROM pg_publication LOOP EXECUTE format('DROP PUBLICATION %I', name); END LOOP;
  CREATE SCHEMA public; END $$`;

const filesOf = (texts) => Object.entries(texts).map(([path, text]) => ({ path, text }));
async function replayed(source) {
  await session.execute(EMPTY_IT);
  const files = filesOf(typeof source === "string" ? { "a.sql": source } : source);
  const { design, skipped } = await importSql(files, "Test", { session });
  const schema = compile(design);
  const columns = Object.fromEntries(schema.tables.map((table) => [table.name, table.columns.map(({ name }) => name)]));
  return { design, skipped, schema, columns };
}

test("a script gives the schema that it makes on a real server", async () => {
  const sql = EVERYTHING + (NEWEST >= 18 ? NEWEST_FEATURES : "");
  const { schema, skipped } = await replayed(sql);
  expect(skipped).toEqual([]);
  expect(comparable(schema)).toEqual(comparable(await schemaOf((await testDatabase(sql)).database)));
});

test("the plan against the oldest server is empty, though the script is replayed on the newest", async () => {
  const sql = `${EVERYTHING} CREATE TABLE networks (net inet, EXCLUDE USING gist (net inet_ops WITH &&))`;
  const { design } = await replayed(sql);
  expect(await planUpgrade(design, (await testDatabase(sql, OLDEST)).database)).toMatchObject({
    steps: [],
    blockers: [],
  });
});

test("passes over psql commands, rows and what only sets up a server, and keeps owners and grants", async () => {
  const { columns, skipped, design } = await replayed(String.raw`\restrict key
    ALTER TABLE ONLY public.notes DROP CONSTRAINT notes_pkey;
    DROP TABLE notes;
    CREATE DATABASE shop; \c shop
    SET default_tablespace = fast;
    SELECT pg_catalog.set_config('search_path', '', false);
    CREATE SCHEMA public;
    CREATE TABLE public.notes (body text DEFAULT E'a\';b' COLLATE pg_catalog."sv_SE") TABLESPACE fast; /* ; /* ; */ */
    ALTER TABLE public.notes OWNER TO someone;
    COPY public.notes FROM stdin;
it's; CREATE TABLE public.not_one ();
\.
    INSERT INTO public.notes VALUES ('a;b');
    GRANT ALL ON public.notes TO someone;
    REVOKE ALL ON public.notes FROM PUBLIC;
    CREATE POLICY mine ON public.notes TO readers USING (true);
    CREATE FUNCTION public.f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; SELECT 2; END;
    CREATE RULE r AS ON INSERT TO public.notes DO (SELECT 1; SELECT 2);
    BEGIN; CREATE TABLE public.undone (); ROLLBACK;
    DO $$ BEGIN CREATE TABLE public.made (a$b$ int); END $$`);
  expect(skipped).toEqual([]);
  expect(design.models[1].access).toEqual({ owner: "someone", revokes: [{ role: "public", privileges: ["ALL"] }] });
  expect(columns).toEqual({ made: ["a$b$"], notes: ["body"] });
  expect(design.models[1].fields[0]).toMatchObject({ collation: '"sv_SE"', default: { value: "a';b" } });
  expect(design.definitions.map(({ name }) => name)).toEqual(["f", "r", "mine"]);
  expect(design.definitions[2].sql).toContain("TO readers");
});

test("lists what fails with its line, and imports the rest", async () => {
  const { columns, skipped, design, schema } = await replayed(`CREATE TABLE a (x int);
    CREATE TABLE broken (x int;
    CREATE INDEX ON a (missing);
    CREATE TABLE é (
      é int PRIMARY KEY,
      slug text NOT NULL DEFAULT slugify('é', 2) UNIQUE,
      FOREIGN KEY (é) REFERENCES a (y)
    );
    GRANT CONNECT ON DATABASE shop TO someone;
    \\i more.sql`);
  expect(columns).toEqual({ a: ["x"], é: ["é", "slug"] });
  expect(schema.tables[1].constraints.map(({ kind }) => kind)).toEqual(["primaryKey", "unique"]);
  expect(design.gaps.map(({ line, reason }) => `${line}: ${reason}`)).toEqual([
    "2: syntax error at end of input",
    '3: column "missing" does not exist',
    "6: function slugify(unknown, integer) does not exist",
    '7: column "y" referenced in foreign key constraint does not exist',
    expect.stringMatching(/^10: It includes another file/),
  ]);
  expect(skipped.map(({ line }) => line)).toEqual([2, 3, 6, 7, 9, 10]);
});

test("a gap says which table it bears on, under the name that the table has in the end", async () => {
  const { design } = await replayed(`CREATE SCHEMA app; CREATE TABLE app."Rooms" (id int); CREATE TABLE halls (id int);
    CREATE POLICY mine ON app."Rooms" USING (tenant_of(id));
    CREATE TRIGGER audit AFTER UPDATE ON halls EXECUTE FUNCTION audit(1) twice;
    CREATE TABEL IF NOT EXISTS shelves (id int);
    CREATE TABLE desks (id int DEFAULT next_of(1), hall int REFERENCES halls (nothing));
    DO $$ BEGIN EXECUTE 'ALTER TABLE ONLY desks ADD CHECK (is_fine(id))'; END $$;
    CREATE INDEX ON halls (missing); CREATE UNIQUE INDEX ON halls (missing);
    CREATE VIEW broken AS SELECT missing FROM halls;
    ALTER TABLE halls RENAME TO foyers;`);
  expect(design.gaps.map(({ part, tables }) => tables && `${part} ${tables.map(displayName)}`)).toEqual([
    ...["policy app.Rooms", "trigger foyers", "table shelves", "default desks", "key desks", "check desks"],
    ...["index foyers", "key foyers", undefined],
  ]);
});

test("rows that a migration makes stand in the way of no later statement", async () => {
  const { schema, skipped } = await replayed(`CREATE TABLE kinds (id int PRIMARY KEY); INSERT INTO kinds VALUES (1);
    CREATE TABLE bots (kind int REFERENCES kinds, size text);
    DO $$ BEGIN INSERT INTO bots VALUES (1, 'big'), (1, 'big'); CREATE INDEX seeded ON bots (kind); END $$;
    CREATE TABLE copies AS SELECT NULL::int AS n;
    UPDATE bots SET size = '1'; ALTER TABLE bots ALTER size TYPE int USING size::int;
    DO $$ BEGIN INSERT INTO copies VALUES (NULL); END $$; DELETE FROM copies; ALTER TABLE copies ADD PRIMARY KEY (n)`);
  expect(skipped).toEqual([]);
  expect(schema.tables).toMatchObject([
    { columns: [{}, { type: "integer" }], indexes: [{ name: "seeded" }] },
    { constraints: [{ kind: "primaryKey" }] },
    {},
  ]);
});

test("keeps the types and indexes of an extension that is not at hand", async () => {
  const { schema, skipped } = await replayed(`
    CREATE SCHEMA extensions;
    CREATE EXTENSION IF NOT EXISTS postgis WITH SCHEMA extensions VERSION '3.4.2';
    CREATE EXTENSION vector;
    CREATE TABLE places (
      spot extensions.geometry(Point, 4326) NOT NULL UNIQUE,
      areas extensions.geography[],
      vector public.vector(3) DEFAULT '[0,0,0]'
    );
    CREATE INDEX near ON places USING hnsw (vector public.vector_cosine_ops) WITH (m = 16) WHERE areas IS NULL;
    CREATE INDEX ON places USING gist (spot);
    ALTER INDEX near RENAME TO nearest;
    ALTER TABLE places RENAME vector TO embedding;`);
  expect(skipped).toEqual([]);
  expect(comparable(schema).tables[0]).toMatchObject({
    columns: [
      { type: "extensions.geometry(Point,4326)", notNull: true },
      { type: "extensions.geography[]" },
      { name: "embedding", type: "vector(3)", default: "'[0,0,0]'" },
    ],
    indexes: [
      {
        name: "nearest",
        method: "hnsw",
        keys: [{ column: "embedding", operatorClass: "vector_cosine_ops" }],
        parameters: { m: "16" },
        where: "(areas IS NULL)",
      },
      { name: "places_spot_idx", method: "gist" },
    ],
    constraints: [{ kind: "unique" }],
  });
  expect(comparable(schema).definitions.map(({ sql }) => sql)).toEqual([
    "CREATE EXTENSION postgis WITH SCHEMA extensions",
    "CREATE EXTENSION vector",
    "CREATE SCHEMA extensions",
  ]);
});

test("a function is told by its arguments' types, without their modifiers", async () => {
  const { schema } = await replayed(`CREATE EXTENSION vector;
    CREATE FUNCTION near(to_here vector(3), others vector(3)[], most int) RETURNS int LANGUAGE sql AS 'SELECT 1'`);
  expect(schema.definitions.find(({ name }) => name === "near")?.arguments).toBe("vector, vector[], integer");
});

test("a reason names an extension's type as the script wrote it", async () => {
  const { design } = await replayed("CREATE TABLE a (v vector(3) CHECK (dims(v) = 3))");
  expect(design.gaps).toMatchObject([{ reason: "function dims(vector(3)) does not exist" }]);
});

test("keeps, and tells of, a type or function that the script takes for granted", async () => {
  const { schema, skipped, design } = await replayed(
    "CREATE TABLE app.users (id uuid DEFAULT public.uuid_generate_v4(), email citext)",
  );
  expect(schema.tables[0].columns).toMatchObject([{ default: "uuid_generate_v4()" }, { type: "citext" }]);
  expect(skipped.map(({ reason }) => reason.split(" is ")[0])).toEqual([
    "The type citext",
    "The function public.uuid_generate_v4()",
  ]);
  expect(design.gaps).toEqual([]);
});

test("reads the no-break spaces of a copied script as spaces, but for those in quotes", async () => {
  const { schema } = await replayed("CREATE TABLE a (\n_x text_DEFAULT '1_kg')".replaceAll("_", "\u00a0"));
  expect(schema.tables[0].columns).toMatchObject([{ name: "x", default: "'1\u00a0kg'" }]);
});

test("follows a migration that edits an enum in the catalog", async () => {
  const { schema } = await replayed(`CREATE TYPE mood AS ENUM ('sad', 'ok');
    DELETE FROM pg_enum WHERE enumlabel = 'sad'; UPDATE pg_catalog.pg_enum SET enumlabel = 'fine'`);
  expect(schema.enums[0].labels).toMatchObject([{ name: "fine" }]);
});

test("brackets nested without end cost only their statement", async () => {
  const { columns, skipped } = await replayed(
    `CREATE VIEW v AS SELECT ${"(".repeat(50_000)}1;\nCREATE TABLE a (x int)`,
  );
  expect([columns, skipped.map(({ line }) => line)]).toEqual([{ a: ["x"] }, [1]]);
});

describe("a folder", () => {
  test("of migrations runs forwards, in the order of their numbers", async () => {
    const { columns, skipped } = await replayed({
      "10_rename.up.sql": "ALTER TABLE a RENAME y TO z",
      "10_rename.down.sql": "ALTER TABLE a RENAME z TO y",
      "9_add.sql": "-- +goose Up\nALTER TABLE a ADD y int;\n-- +goose Down\nALTER TABLE a DROP y;",
      "1_start/up.sql": "DROP TABLE a; CREATE TABLE a (x int); SET search_path = nowhere",
      "1_start/down.sql": "DROP TABLE a",
    });
    expect(columns).toEqual({ a: ["x", "z"] });
    expect(skipped).toMatchObject([{ text: "10_rename.down.sql and 1_start/down.sql" }]);
  });

  test("of Flyway's runs 1 before 1.1", async () => {
    const { columns } = await replayed({
      "V1.1__rename.sql": "ALTER TABLE a RENAME x TO y",
      "V1__start.sql": "CREATE TABLE a (x int)",
      "U1__start.sql": "DROP TABLE a",
    });
    expect(columns).toEqual({ a: ["y"] });
  });

  test("with a file for each table needs no order", async () => {
    const { schema, skipped } = await replayed({
      "a.sql": "CREATE TABLE a (b_id int REFERENCES b, mood mood); CREATE INDEX ON a (b_id)",
      "b.sql": "CREATE TABLE b (id int PRIMARY KEY)",
      "types.sql": "CREATE TYPE mood AS ENUM ('ok')",
    });
    expect(skipped).toEqual([]);
    expect(schema.tables[0]).toMatchObject({
      constraints: [{ kind: "foreignKey" }],
      indexes: [{ name: "a_b_id_idx" }],
    });
  });
});

test.each([
  ["CREATE TABLE [dbo].[a] ([id] int)\nGO", /written for SQL Server/],
  ["Dear reader, this is a letter.", /No statement in a.sql could be read as SQL. Line 1/],
  ["CREATE TABLE a ();".repeat(12_001), /limit is 12,000 tables/],
])("refuses what is not a PostgreSQL script of a sane size (%#)", async (sql, message) => {
  await expect(replayed(sql)).rejects.toThrow(message);
});

test("a statement that never ends is stopped and named", async () => {
  const files = filesOf({ "a.sql": "\n\nDO $$ BEGIN LOOP END LOOP; END $$" });
  await expect(importSql(files, "Test", { limitMs: 3000 })).rejects.toThrow(/a.sql, line 3: .* more than 3 s/);
});

test("a script reaches no file or program of this machine", async () => {
  const target = join(mkdtempSync(join(tmpdir(), "modelwright-")), "made");
  const attempt = (sql) => `DO $$ BEGIN EXECUTE $q$${sql}$q$; END $$;\n`;
  const text = attempt(`COPY (SELECT 1) TO '${target}'`) + attempt(`COPY (SELECT 1) TO PROGRAM 'touch ${target}'`);
  await expect(importSql(filesOf({ "a.sql": text }), "Test")).rejects.toThrow(/line 2: .*start a program/);
  expect(existsSync(target)).toBe(false);
});
