import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { plan } from "..";
import { serializeDesign } from "../design/file";
import { exportDesign } from "../export";
import { importDatabase } from "../import/database";
import { userFolder } from "../testing/command-line";
import { newDatabase, testDatabase } from "../testing/database";
import { EVERYTHING } from "../testing/everything";
import { AWKWARD_SCHEMA } from "../testing/export/awkward-schema";
import { fullDesign } from "../testing/export/full-design";
import { helpDesk } from "../testing/export/help-desk";
import { helpDeskFile, synchronousDriver } from "../testing/export/help-desk-project";
import { manualBlocks, modelProject } from "../testing/export/model-project";
import { mysqlDatabase } from "../testing/mysql/database";
import { model, sketch } from "../testing/sketch";

const project = modelProject();
afterAll(project.remove);
const exportTo = (folder: string, design) => {
  for (const { path, text } of exportDesign(design, "models")) project.write(`${folder}/${path}`, text);
};

/** Puts the body of a class in the help desk's custom.ts into the model's own file. */
function addMethods(name: string, ...more: string[]) {
  const [, body] = new RegExp(`class Custom${name} extends Base \\{\\n(.*?)\\n  \\}\\n  return`, "s").exec(
    helpDeskFile("custom.ts"),
  );
  const path = `desk/files/${name.toLowerCase()}.ts`;
  project.write(path, project.read(path).replace(/\}\n$/, `${body}\n}\n${more.join("\n")}\n`));
}

beforeAll(async () => {
  const blocks = manualBlocks();
  for (const { path, text } of blocks) if (path.startsWith("db/")) project.write(path, text);
  const program = blocks.flatMap(({ path, text }) => (path ? [] : text)).join("\n");
  const claim = (_line, code, value) => `claims.push([${JSON.stringify(code)}, ${code}, ${value}]);`;
  project.write(
    "manual.ts",
    `const databaseUrl = process.argv[2] ?? "";
    const claims: unknown[] = [];
    ${program.replace(/^(.*); \/\/ (.*)$/gm, claim)}
    await db.$client.end();
    console.log(JSON.stringify(claims));`,
  );
  project.write("typed-use.ts", readFileSync(join(import.meta.dirname, "fixtures/typed-use.ts"), "utf8"));

  exportTo("desk/files", helpDesk());
  addMethods("Agent", "export const committed: string[] = [];");
  addMethods("Ticket", 'import type { Incident } from "./incident";', 'import type { Question } from "./question";');
  const kinds = "declare $kinds: { Ticket: Ticket; Incident: Incident; Question: Question };\n  declare readonly type";
  project.write("desk/files/ticket.ts", project.read("desk/files/ticket.ts").replace("declare readonly type", kinds));
  project.write("desk/db.ts", 'export * from "./files";\nexport * from "modelwright/model";');
  project.write(
    "desk/extras.ts",
    `import { Tenant, Ticket } from "./files";
    export { committed, zodSchemaOf } from "./db";
    export const [tenants, tickets] = [Tenant.table(), Ticket.table()];`,
  );
  for (const name of ["postgres.ts", "sqlite.ts", "mysql.ts", "program.ts"])
    project.write(`desk/${name}`, helpDeskFile(name));
  for (const dialect of ["postgres", "sqlite", "mysql"])
    project.write(
      `desk/run-${dialect}.js`,
      `import { autoUpgrade } from "modelwright";
      import { Ticket } from "./files";
      import { main } from "./${dialect}";
      const [driver, ...urls] = process.argv.slice(2);
      // As an app may, before it has a database.
      Ticket.build({});
      for (const db of urls) await autoUpgrade([Ticket], { db });
      console.log(JSON.stringify(await main(driver, ...urls.map((url) => url.replace(/^sqlite:/, "")))));`,
    );

  exportTo("full", fullDesign());
  for (const [folder, sql] of Object.entries({ everything: EVERYTHING, awkward: AWKWARD_SCHEMA })) {
    const { database, drop } = await newDatabase(sql);
    exportTo(folder, (await importDatabase(database, folder)).design);
    await drop();
  }
});

test("written and exported files pass a strict tsc, and a formatter and a linter find nothing to change in an export", async () => {
  expect(await project.complaintsOf("tsc")).toBe("");
  expect(await project.complaintsOf("biome", "check", "full")).toBe("");
});

test("the manual's program runs minified, and the folder then asks for nothing more than its classes did", async () => {
  const { url } = await testDatabase();
  const claims = await project.run("manual.ts", { minify: true }, url);
  expect(claims.length).toBeGreaterThan(5);
  for (const [code, found, said] of claims) expect(found, code).toEqual(said);
  expect((await plan(join(project.folder, "db"), { db: url })).steps).toEqual([]);
});

test("the records do all that those of the Drizzle export do, also where fields are compiled to assignments", async () => {
  const urls = await Promise.all([1, 2].map(async () => (await testDatabase()).url));
  const options = { tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } } };
  expect(await project.run("desk/run-postgres.js", options, "pg", ...urls)).toEqual([]);
});

/** Only PostgreSQL has arrays. */
const withoutArrays: Plugin = {
  name: "without-arrays",
  setup: ({ onLoad }) =>
    onLoad({ filter: /sample\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/^.*array: true.*$/gm, ""),
      loader: "ts",
    })),
};

test("the same files build and run on SQLite", async () => {
  const urls = ["one", "two"].map((name) => `sqlite:${join(project.folder, name)}.sqlite`);
  expect(
    await project.run("desk/run-sqlite.js", { plugins: [synchronousDriver(), withoutArrays] }, "synchronous", ...urls),
  ).toEqual([]);
});

test("the same files build and run on MySQL", async () => {
  const urls = await Promise.all([1, 2].map(async () => (await mysqlDatabase("mysql")).url));
  expect(await project.run("desk/run-mysql.js", { plugins: [withoutArrays] }, "mysql2", ...urls)).toEqual([]);
});

test("classes need no folder, keep their own properties, and follow renames with their rows", async () => {
  const { url, sql } = await testDatabase();
  const version = async (classes: string, work: string, options = {}) => {
    project.write(
      "version.js",
      `import { drizzle } from "drizzle-orm/node-postgres";
      import { field, Model, useDatabase } from "modelwright/model";
      const db = drizzle(process.argv[2]);
      const options = { db: process.argv[2] };
      useDatabase(db);
      ${classes}
      console.log(JSON.stringify(await (async () => { ${work} })().catch((error) => error.message)));
      await db.$client.end();`,
    );
    return project.run("version.js", options, url);
  };
  const first =
    "class Pet extends Model { name = field.text(); } class Dog extends Pet { #barks = 0; tricks = []; bark() { return ++this.#barks; } }";
  expect(await version(first, "await Dog.autoUpgrade(options)", { minify: true })).toMatch(
    /a minifier may have renamed it/,
  );
  const use =
    "await Dog.autoUpgrade(options); const dog = await Dog.create({ name: 'Rex' }); return [dog.bark(), dog.tricks, dog]";
  expect(await version(first, use)).toEqual([1, [], { id: 1, type: "Dog", name: "Rex" }]);
  const second = `class Animal extends Model.with({ formerly: "Pet" }) { nickName = field.text({ formerly: "name" }); }
    class Hound extends Animal.with({ formerly: "Dog" }) {}`;
  expect(await version(second, "return (await Hound.autoUpgrade(options)).held")).toBe(0);
  expect(await sql("SELECT type, nick_name FROM animals")).toEqual([{ type: "Hound", nick_name: "Rex" }]);
});

test("the entry loads no driver, parser or web server", async () => {
  const { metafile } = await build({
    entryPoints: [join(import.meta.dirname, "index.ts")],
    bundle: true,
    packages: "external",
    format: "esm",
    write: false,
    metafile: true,
  });
  const packages = Object.values(metafile.outputs).flatMap(({ imports }) =>
    imports.map(({ path }) => path.split("/")[0]),
  );
  expect([...new Set(packages)].sort()).toEqual(["drizzle-orm", "pluralize", "zod"]);
});

test("an export into model files edits them, and refuses a folder where another file is in the way", async () => {
  const design = (...fields: string[]) => serializeDesign(sketch(model("Pet", fields)));
  const { folder, modelwright } = userFolder({
    "one.json": design("name"),
    "two.json": design("name", "age:integer"),
    "index.ts": "",
  });
  const exported = (source: string, out: string) => modelwright("export", source, "--format", "models", "--out", out);
  expect((await exported("one.json", ".")).error).toContain("its index.ts is in their way");
  await exported("one.json", "db");
  appendFileSync(join(folder, "db/pet.ts"), "// Mine.\n");
  expect((await exported("two.json", "db")).out).toMatch(/Wrote 1 file.*pet\.ts\.1\.bak/s);
  expect(readFileSync(join(folder, "db/pet.ts"), "utf8")).toMatch(/age = field.integer\(\);\n\}\n\/\/ Mine/);
});
