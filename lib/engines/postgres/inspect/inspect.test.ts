import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { definitionKey, definitionKindWords } from "../../../design/definition";
import { DIALECTS } from "../../../design/dialect";
import { quoteQualified } from "../../../sql/quote";
import { testDatabase } from "../../../testing/database";
import { EVERYTHING, NEWEST_FEATURES, schemaOf } from "../../../testing/everything";
import { SINCE_18, VERSIONS } from "../../../testing/server";
import { connect } from "../connect";
import { inTransaction } from "../connect/transaction";
import { createDefinition } from "../plan/statements/definition";
import { inspect } from ".";

const named = (list, name) => list.find((entry) => entry.name === name);
const publicTable = (schema, name) => schema.tables.find((table) => table.schema === "public" && table.name === name);
const people = { schema: "public", name: "people" };

describe.each(VERSIONS)("on PostgreSQL %i", (version) => {
  test("reads tables, columns, indexes, constraints and enums", async () => {
    const schema = await schemaOf((await testDatabase(EVERYTHING, version)).database);
    const { columns, indexes, constraints, ...table } = publicTable(schema, "people");
    expect(table).toEqual({
      ...people,
      access: { owner: expect.any(String) },
      parameters: { fillfactor: "70", "toast.autovacuum_enabled": "false" },
      rowSecurity: true,
      forceRowSecurity: true,
      comment: "Everyone",
    });
    expect(columns.slice(1, 5)).toEqual([
      { name: "name", type: "character varying(40)", notNull: true, default: "'it''s me'", comment: "In full" },
      { name: "email", type: "billing.citext" },
      { name: "nick", type: "text", collation: "plain" },
      { name: "mood", type: "mood", default: "'sad'" },
    ]);
    expect(named(columns, "shout").generation).toEqual({ kind: "expression", expression: "upper((name)::text)" });
    expect(named(indexes, "people_mixed")).toEqual({
      kind: "index",
      name: "people_mixed",
      keys: [
        { expression: "lower((name)::text)", collation: '"C"', operatorClass: "text_pattern_ops", descending: true },
        { expression: "(debt + 1)", nulls: "first" },
        { column: "name", operatorClass: "bpchar_ops" },
        { column: "score", descending: true, nulls: "last" },
      ],
      include: ["active"],
      where: "active",
      parameters: { fillfactor: "50" },
      comment: "All at once",
    });
    expect(named(indexes, "people_search")).toMatchObject({
      method: "gist",
      keys: [{ operatorClass: "gist_trgm_ops (siglen='32')" }],
    });
    expect(named(indexes, "one_email")).toBeUndefined();
    expect(named(constraints, "one_email")).toMatchObject({ kind: "unique", comment: "No sharing" });

    const pets = publicTable(schema, "pets");
    expect(named(pets.columns, "id")).not.toHaveProperty("default");
    expect(named(pets.columns, "spare")).toMatchObject({
      default: "NULL",
      generation: { kind: "serial", sequence: { name: "spare_numbers" } },
    });
    expect(named(pets.constraints, "seen_by")).toEqual({
      kind: "foreignKey",
      name: "seen_by",
      columns: ["vet_id"],
      target: people,
      targetColumns: ["id"],
      onUpdate: "restrict",
      matchFull: true,
      deferrable: "deferred",
      notValid: true,
      targetIndex: "people_pkey",
    });
    const capitals = publicTable(schema, "capitals");
    expect(capitals.columns.map((column) => column.inherited)).toEqual([true, true, true, undefined]);
    expect(capitals.constraints.map(({ name }) => name)).toEqual(["capitals_pkey"]);
    expect(publicTable(schema, "remarks").constraints).toHaveLength(1);
    expect(named(schema.enums, "mood").labels).toEqual([{ name: "low" }, { name: "sad" }, { name: "it's ok" }]);
  });

  test("finds every kind of definition, and what each uses", async () => {
    const { definitions } = await schemaOf((await testDatabase(EVERYTHING, version)).database);
    const own = definitions.filter(({ implied }) => !implied);
    const namesOf = (kind) => own.filter((definition) => definition.kind === kind).map(({ name }) => name);
    expect([...new Set(own.map(({ kind }) => kind))]).toEqual(
      DIALECTS.postgres.definitionKinds.filter((kind) => !kind.startsWith("publication")),
    );
    expect(namesOf("function")).toEqual(["glue", "greet", "spot_x", "touch"]);
    expect(namesOf("index")).toEqual(["totals_year", "recent_notes"]);
    expect(namesOf("constraint")).toEqual(["only_2025", "positive"]);
    expect(namesOf("trigger")).toEqual(["checked", "logged", "touched"]);
    expect(namesOf("sequence")).toEqual(["tickets"]);
    expect(named(definitions, "events_2025_pkey").implied).toBe(true);
    expect(named(own, "greet").uses).toEqual([
      { kind: "enum", enum: { schema: "public", name: "mood" } },
      { kind: "table", table: people },
    ]);
    expect(named(own, "herds").uses).toEqual([
      { kind: "constraint", table: people, name: "people_pkey" },
      { kind: "definition", key: definitionKey({ kind: "view", name: "cheerful" }) },
      { kind: "table", table: people, column: "id" },
      { kind: "table", table: people, column: "name" },
    ]);
    expect(named(own, "totals").uses).toContainEqual({
      kind: "definition",
      key: definitionKey({ kind: "extension", name: "pg_trgm" }),
    });
  });

  test("a dropped definition comes back whole from its statement and its details", async () => {
    const { database, sql } = await testDatabase(
      `${EVERYTHING}
      ALTER VIEW cheerful OWNER TO pg_read_all_data;
      GRANT SELECT (name), UPDATE ON cheerful TO pg_monitor WITH GRANT OPTION;
      GRANT SELECT ON herds TO PUBLIC;
      COMMENT ON COLUMN herds.pets IS 'A count';
      ALTER VIEW cheerful ALTER name SET DEFAULT 'x';
      REVOKE ALL ON FUNCTION glue, tally FROM PUBLIC;
      ALTER TABLE pets DISABLE TRIGGER touched;
      ALTER TEXT SEARCH CONFIGURATION prose ALTER MAPPING FOR word WITH bare, english_stem;`,
      version,
    );
    const before = await schemaOf(database);
    expect(named(before.definitions, "cheerful")).toMatchObject({
      access: { owner: "pg_read_all_data", granted: [{ role: "pg_monitor", privilege: "UPDATE", grantable: true }] },
      columns: [
        { name: "name", default: "'x'::character varying", grants: [{ role: "pg_monitor", privilege: "SELECT" }] },
      ],
    });
    const kept = ["schema", "extension", "collation", "sequence", "domain", "constraint"];
    const lifted = before.definitions.filter(({ kind, implied }) => !implied && !kept.includes(kind));
    for (const { kind, schema, name, on, arguments: given = "" } of lifted.toReversed()) {
      const target = {
        cast: `(${name})`,
        operator: `${name} (${given})`,
        operatorClass: `${name} USING ${given}`,
      }[kind];
      const suffix = /function|procedure|aggregate/.test(kind) ? `(${given})` : on && kind !== "index" && `ON ${on}`;
      const word = kind === "partition" ? "table" : definitionKindWords(kind);
      await sql(`DROP ${word} ${target ?? `${quoteQualified({ schema, name })} ${suffix || ""}`} CASCADE`);
    }
    const constraints = before.definitions.filter(({ kind, implied }) => kind === "constraint" && !implied);
    for (const definition of [...lifted, ...constraints]) await sql(createDefinition(definition, false).join(";"));
    expect((await schemaOf(database)).definitions).toEqual(before.definitions);
  });

  test("a role that owns nothing sees the same", async () => {
    const role = `guest_${randomUUID().slice(0, 8)}`;
    const { database, url } = await testDatabase(`${EVERYTHING} CREATE ROLE ${role} LOGIN PASSWORD 'secret'`, version);
    expect(await schemaOf(connect(url.replace("//postgres:", `//${role}:`)))).toEqual(await schemaOf(database));
  });

  test("marks an index whose concurrent build failed, and passes over the journal", async () => {
    const { database, sql } = await testDatabase(
      "CREATE TABLE t AS SELECT 1 AS a FROM generate_series(1, 2); CREATE SCHEMA modelwright; CREATE TABLE modelwright.j ()",
      version,
    );
    await expect(sql("CREATE UNIQUE INDEX CONCURRENTLY i ON t (a)")).rejects.toThrow();
    const { tables } = await schemaOf(database);
    expect(tables.map(({ indexes }) => indexes)).toEqual([
      [{ kind: "index", name: "i", keys: [{ column: "a" }], unique: true, invalid: true }],
    ]);
  });
});

test("reads what PostgreSQL 18 added", async () => {
  const schema = await schemaOf((await testDatabase(EVERYTHING + NEWEST_FEATURES, SINCE_18)).database);
  const { columns, constraints, indexes } = publicTable(schema, "charges");
  expect(named(columns, "twice").generation.virtual).toBe(true);
  expect(indexes[0].nullsNotDistinct).toBe(true);
  expect(constraints).toMatchObject([
    { name: "billed", onDeleteColumns: ["number"], notEnforced: true },
    { kind: "unique", nullsNotDistinct: true },
    { name: "hopeful", notEnforced: true },
    { name: "in_time", period: true },
  ]);
  expect(publicTable(schema, "rates").constraints).toMatchObject([{ withoutOverlaps: true }]);
});

test("takes no more queries for more objects", async () => {
  const countQueries = async (sql) =>
    (await testDatabase(sql)).database.withSession((session) =>
      inTransaction(session, "read", async () => {
        const sent = [];
        await inspect({ ...session, query: (text, values) => sent.push(text) && session.query(text, values) });
        return sent.length;
      }),
    );
  const more = [1, 2, 3].map(
    (n) =>
      `CREATE TABLE more_${n} (id serial PRIMARY KEY, a int CHECK (a > 0)); CREATE VIEW seen_${n} AS TABLE more_${n};`,
  );
  expect(await countQueries(`${EVERYTHING};${more.join("")}`)).toBe(await countQueries(EVERYTHING));
});
