import { expect, test } from "vitest";
import { checkDesign } from "../../design/file";
import { planUpgrade } from "../../engines/postgres";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { testDatabase } from "../../testing/database";
import { importPrisma } from ".";

const named = (list, name) => list.find((entry) => entry.name === name);
const imported = (text) => importPrisma([{ path: "schema.prisma", text }], "Test");
const associationsOf = ({ models }, name) =>
  named(models, name).associations.map(({ kind, name }) => `${kind} ${name}`);

const SCHEMA = `
datasource db {
  provider   = "postgresql"
  url        = env("DATABASE_URL")
  extensions = [citext, trigrams(map: "pg_trgm")]
}
enum Role {
  USER
  ADMIN @map("admin")
  @@map("role")
}
/// A person.
model Account {
  id        Int      @id @default(autoincrement()) @map("account_id")
  email     String   @unique @db.Citext
  nick      String?  @default("it's \\"me\\"") @map("handle") @db.VarChar(20) // shown
  role      Role     @default(ADMIN)
  roles     Role[]   @default([USER])
  words     String[] @default([])
  balance   Decimal  @default(-1.5)
  createdAt DateTime @default(now()) @map("created_at")
  spot      Unsupported("point")?
  posts     Post[]   @relation("wrote")
  edited    Post[]
  profile   Profile?
  fans      Account[] @relation("Fans")
  idols     Account[] @relation("Fans")
  @@index([nick(ops: raw("gin_trgm_ops"))], type: Gin)
  @@map("users")
}
model Profile {
  id        String  @id @default(dbgenerated("gen_random_uuid()")) @db.Uuid
  data      Json    @default("{}")
  accountId Int     @unique(map: "one_profile")
  account   Account @relation(fields: [accountId], references: [id], onDelete: Cascade, onUpdate: NoAction)
  @@schema("app")
}
model Post {
  id       String   @id @default(cuid())
  aRatherLongNameThatDoesNotFitInTheNameOfAnIndexAtAll Boolean @default(false)
  authorId Int
  author   Account  @relation("wrote", fields: [authorId], references: [id])
  editorId Int?
  editor   Account? @relation(fields: [editorId], references: [id])
  tags     Tag[]
  @@unique([authorId(sort: Desc), aRatherLongNameThatDoesNotFitInTheNameOfAnIndexAtAll], name: "forTheClient")
  @@index([editorId], where: { editorId: { not: null } })
}
model Tag {
  name  String @id
  posts Post[]
}`;

const joinTable = (name, a, b) => `
  CREATE TABLE "${name}" ("A" ${a} ON DELETE CASCADE ON UPDATE CASCADE, "B" ${b} ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "${name}_AB_pkey" PRIMARY KEY ("A", "B"));
  CREATE INDEX "${name}_B_index" ON "${name}" ("B");`;

const MIGRATED = `
  CREATE EXTENSION citext; CREATE EXTENSION pg_trgm; CREATE SCHEMA app;
  CREATE TYPE role AS ENUM ('USER', 'admin');
  CREATE TABLE users (account_id SERIAL PRIMARY KEY, email CITEXT NOT NULL, handle VARCHAR(20) DEFAULT 'it''s "me"',
    role role NOT NULL DEFAULT 'admin', roles role[] DEFAULT ARRAY['USER']::role[], words TEXT[] DEFAULT ARRAY[]::TEXT[],
    balance DECIMAL(65,30) NOT NULL DEFAULT -1.5, created_at TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP, spot point);
  CREATE UNIQUE INDEX users_email_key ON users (email);
  CREATE INDEX users_handle_idx ON users USING GIN (handle gin_trgm_ops);
  CREATE TABLE app."Profile" (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), data JSONB NOT NULL DEFAULT '{}',
    "accountId" INTEGER NOT NULL REFERENCES users ON DELETE CASCADE);
  CREATE UNIQUE INDEX one_profile ON app."Profile" ("accountId");
  CREATE TABLE "Post" (id TEXT PRIMARY KEY, "aRatherLongNameThatDoesNotFitInTheNameOfAnIndexAtAll" BOOLEAN NOT NULL DEFAULT false,
    "authorId" INTEGER NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
    "editorId" INTEGER REFERENCES users ON DELETE SET NULL ON UPDATE CASCADE);
  CREATE UNIQUE INDEX "Post_authorId_aRatherLongNameThatDoesNotFitInTheNameOfAnInd_key"
    ON "Post" ("authorId" DESC, "aRatherLongNameThatDoesNotFitInTheNameOfAnIndexAtAll");
  CREATE INDEX "Post_editorId_idx" ON "Post" ("editorId") WHERE "editorId" IS NOT NULL;
  CREATE TABLE "Tag" (name TEXT PRIMARY KEY);
  ${joinTable("_PostToTag", 'TEXT REFERENCES "Post"', 'TEXT REFERENCES "Tag"')}
  ${joinTable("_Fans", "INTEGER REFERENCES users", "INTEGER REFERENCES users")}`;

test("the plan against the migrated database is empty", async () => {
  const { design } = await imported(SCHEMA);
  const { database, sql } = await testDatabase(MIGRATED);
  expect(await planUpgrade(checkDesign({ ...design, adopt: undefined }), database)).toMatchObject({
    steps: [],
    blockers: [],
  });
  // As Prisma made it before version 6.
  await sql(
    `ALTER TABLE "_Fans" DROP CONSTRAINT "_Fans_AB_pkey"; CREATE UNIQUE INDEX "_Fans_AB_unique" ON "_Fans" ("A", "B")`,
  );
  expect(await planUpgrade(design, database)).toMatchObject({ steps: [], blockers: [] });
  const fan = named(design.models, "Fan");
  fan.fields.push({ ...fan.fields[0], id: "since", name: "since", column: undefined });
  expect((await planUpgrade(design, database)).steps).toMatchObject([{ summary: expect.stringContaining("since") }]);
});

test("what a schema cannot say stays as the database has it, and what it says is still planned", async () => {
  const { database } =
    await testDatabase(`${MIGRATED.replace("('USER', 'admin')", "('admin', 'USER')").replace("SERIAL", "int GENERATED BY DEFAULT AS IDENTITY")}
    ALTER TABLE users ALTER words SET NOT NULL, ALTER words SET DEFAULT '{}', ALTER created_at SET DEFAULT now(),
      ADD UNIQUE USING INDEX users_email_key`);
  const summaries = async (design) => (await planUpgrade(design, database)).steps.map(({ summary }) => summary);
  const { design } = await imported(SCHEMA);
  expect(await summaries(design)).toEqual([]);
  const edited = SCHEMA.replace("  USER\n", "  USER\n GUEST\n")
    .replace("@default([])", '@default(["a"])')
    .replace("@unique @db.Citext", "@db.Citext");
  expect(await summaries((await imported(edited)).design)).toEqual(
    expect.arrayContaining(
      [/GUEST/, /default of Account.words/, /Remove unique/].map((words) => expect.stringMatching(words)),
    ),
  );
});

test("models, fields and relations keep their names", async () => {
  const { design, skipped } = await imported(SCHEMA);
  expect(design.models.map(({ name }) => name)).toEqual(["Account", "Profile", "Post", "Tag", "Fan", "PostToTag"]);
  expect(named(named(design.models, "Account").fields, "nick").column).toBe("handle");
  expect(associationsOf(design, "Account")).toEqual([
    "hasOne profile",
    "hasMany posts",
    "hasMany edited",
    "hasMany fans_links",
    "hasMany idols_links",
    "hasManyThrough fans",
    "hasManyThrough idols",
  ]);
  expect(associationsOf(design, "PostToTag")).toEqual(["belongsTo post", "belongsTo tag"]);
  expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
  expect(skipped).toMatchObject([
    { line: 39, reason: expect.stringContaining("fills 1 field") },
    { reason: expect.stringContaining("No migrations were given") },
  ]);
});

test("relations that Prisma's client keeps have no foreign key", async () => {
  const { design } = await imported(SCHEMA.replace("url ", 'relationMode = "prisma"\n url '));
  expect(associationsOf(design, "Profile")).toEqual(["belongsTo account"]);
  expect(
    compile(design).tables.flatMap(({ constraints }) => constraints.filter(({ kind }) => kind === "foreignKey")),
  ).toEqual([]);
});

test("lists the lines that it cannot read, and imports the rest", async () => {
  const { design, skipped } = await imported(`model A {
    id Int @id
    broken Int @default(
    odd Mystery
    deep Int @default(${"[".repeat(5000)})
    @@index([gone])
  }
  view Totals {
    sum Int
  }`);
  expect(compile(design).tables[0].columns.map(({ name }) => name)).toEqual(["id"]);
  expect(design.gaps.map(({ line }) => line).sort()).toEqual([3, 4, 5, 6]);
  expect(skipped.at(-2)).toMatchObject({ line: 8, text: "view Totals {" });
});

test("reads a schema in several files, and tells of another one", async () => {
  const source = 'datasource db {\n provider = "postgresql"\n}\n';
  const files = {
    "main/schema.prisma": source,
    "main/models/a.prisma": "model A {\n id Int @id\n}\nmodel B {\n id Int @id\n}",
    "other/schema.prisma": `${source}model C {\n id Int @id\n}`,
  };
  const { design, skipped } = await importPrisma(
    Object.entries(files).map(([path, text]) => ({ path, text })),
    "Test",
  );
  expect([design.models.map(({ name }) => name), skipped.map(({ file }) => file)]).toEqual([
    ["A", "B"],
    ["other/schema.prisma", "main/schema.prisma"],
  ]);
});

test("migrations beside the schema decide the tables, unless they are behind it", async () => {
  const byHand = `${MIGRATED}
    ALTER TYPE role RENAME TO old; CREATE TYPE role AS ENUM ('admin', 'USER'); DROP TYPE old CASCADE;
    ALTER TABLE users ADD role role, ADD roles role[] NOT NULL, ADD CHECK (balance < 0);
    ALTER TABLE "Post" DROP CONSTRAINT "Post_authorId_fkey";`;
  const withMigration = (text) =>
    importPrisma(
      [
        { path: "db/schema.prisma", text: SCHEMA },
        { path: "db/migrations/1_start/migration.sql", text },
      ],
      "Test",
    );
  const { design, skipped } = await withMigration(byHand);
  expect(skipped.at(-1).reason).toContain(
    "differ in Post_authorId_fkey, users.role, users.roles and users_balance_check.",
  );
  expect(await planUpgrade(design, (await testDatabase(byHand)).database)).toMatchObject({ steps: [], blockers: [] });
  expect(named(named(design.models, "Post").associations, "author")).toMatchObject({ foreignKey: false });
  expect(associationsOf(design, "Account").sort()).toEqual(
    associationsOf((await imported(SCHEMA)).design, "Account").sort(),
  );

  const behind = await withMigration(`${MIGRATED} ALTER TABLE users DROP handle`);
  expect(named(named(behind.design.models, "Account").fields, "nick")).toBeDefined();
  expect(behind.skipped.at(-1).reason).toContain("they do not make users.handle");
});

test("refuses a schema for another database", async () => {
  await expect(imported(SCHEMA.replace("postgresql", "mongodb"))).rejects.toThrow(
    /line 3: this Prisma schema is for mongodb/,
  );
});
