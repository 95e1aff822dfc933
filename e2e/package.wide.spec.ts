import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { packageFolder } from "../lib/launch/folders.js";
import { exampleIn } from "../lib/testing/manual";
import { startProcess, temporaryFolder } from "./support/app";
import { applyAndExpectUpToDate, button, connectTo, test } from "./support/workspace";

// The packed package, installed in a project outside the checkout.
let project: string;
const modelwright = () => join(project, "node_modules", ".bin", "modelwright");
const write = (name: string, text: string) => writeFileSync(join(project, name), text);

function run([program, ...words]: string[], url = "") {
  return execFileSync(program, words, { cwd: project, encoding: "utf8", env: { ...process.env, DATABASE_URL: url } });
}

test.beforeAll(() => {
  test.setTimeout(300_000);
  project = temporaryFolder();
  const tarball = run(["npm", "pack", "--silent", "--ignore-scripts", packageFolder()]).trim().split("\n").at(-1);
  write("package.json", '{"type": "module"}');
  write("shop.sql", "CREATE TABLE items (id bigint PRIMARY KEY, title text)");
  run(["npm", "install", "--silent", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`]);
});

test.afterAll(() => rmSync(project, { recursive: true }));

test("it serves the designer with no build and no Next installed, and upgrades a database", async ({
  page,
  newDatabase,
}) => {
  expect(existsSync(join(project, "node_modules", "next"))).toBe(false);
  const [, ...words] = exampleIn("running.md", "sh", "A design in your repository").trim().split(" ");
  const app = await startProcess(project, [modelwright(), ...words], {
    PORT: "0",
    MODELWRIGHT_HOME: join(project, "home"),
  });
  const origins = new Set<string>();
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  const database = await newDatabase();
  try {
    await page.goto(app.url);
    await button(page, "Import").click();
    await page.getByRole("tab", { name: "Paste" }).click();
    await page.getByLabel("Text to import").fill("CREATE TABLE books (id bigint PRIMARY KEY, title text)");
    await button(page, "Read").click();
    await button(page.getByRole("dialog"), "Import").click();
    await button(page, "Preview upgrade").click();
    await applyAndExpectUpToDate(page);
    await connectTo(page, database);
    await applyAndExpectUpToDate(page);
    run([modelwright(), "plan", "design.json", "--check"], database.url);

    // SQLite's driver is a native file, which no bundle can hold.
    await button(page, "A design for PostgreSQL").click();
    await page.getByRole("radio", { name: /^SQLite/ }).check();
    await button(page, "Convert to SQLite").click();
    await applyAndExpectUpToDate(page);
  } finally {
    await app.stop();
  }
  expect([...origins]).toEqual([app.url]);
  expect(await database.sql("SELECT count(title)::int FROM books")).toEqual([{ count: 0 }]);
});

test("the manual's first run goes through every command", async ({ newDatabase }) => {
  const { url, sql } = await newDatabase();
  const lines = exampleIn("command-line.md", "sh").trim().split("\n");
  const said = lines.map((line) => run([modelwright(), ...line.split(" ").slice(1)], url));
  expect(said.join("")).toMatch(
    /1 model.*Create Item \(table items\).*Applied 1 step.*up to date.*Upgrade to shop.*Drop table items/s,
  );
  expect(existsSync(join(project, "db", "schema.ts"))).toBe(true);
  expect(await sql("SELECT to_regclass('items') AS items")).toEqual([{ items: null }]);
});

test("each importer and exporter finds its packages", () => {
  write("schema.rb", 'ActiveRecord::Schema.define { create_table "items" }');
  write("schema.prisma", "model Item {\n  id Int @id\n}");
  write("schema.dbml", "Table items {\n  id int [pk]\n}");
  for (const [source, format] of [
    ["schema.rb", "svg"],
    ["schema.prisma", "dbml"],
    ["schema.dbml", "mermaid"],
  ]) {
    expect(run([modelwright(), "export", source, "--format", format, "--out", `out.${format}`])).toBe(
      `Wrote out.${format}.\n`,
    );
  }
});

test("the manual's example of the library passes strict tsc, and runs", async ({ newDatabase }) => {
  const packages = join(packageFolder(), "node_modules");
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    typeRoots: [join(packages, "@types")],
    types: ["node"],
  };
  write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["main.ts", "wrong.ts"] }));
  write("main.ts", exampleIn("command-line.md", "ts"));
  write(
    "wrong.ts",
    'import { plan } from "modelwright";\nexport const count: number = (await plan("db")).steps[0].summary;',
  );
  const { stdout } = spawnSync(join(packages, ".bin", "tsc"), ["--pretty", "false"], {
    cwd: project,
    encoding: "utf8",
  });
  expect(stdout.trim().split("\n")).toEqual([
    expect.stringMatching(/^wrong\.ts.*'string' is not assignable to type 'number'/),
  ]);
  expect(run([process.execPath, "main.js"], (await newDatabase()).url)).toBe(
    "1 model, 0 skipped\nCreate Item (table items)\n1 applied, 0 held, 1 in the history\n",
  );
});
