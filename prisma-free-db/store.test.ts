import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { changeBetween } from "../lib/design/change";
import { emptyDesign } from "../lib/design/design";
import { renamePart } from "../lib/design/edit/rename";
import { parseDesign, serializeDesign } from "../lib/design/file";
import { newId } from "../lib/design/id";
import { tableNameOf } from "../lib/design/naming";
import { exampleDesign } from "../lib/sandbox/example-design";
import { followRenames } from "../lib/schema/renames";
import { testDatabase } from "../lib/testing/database";
import { model } from "../lib/testing/sketch";
import { Backups } from "./backups";
import { deleteConnection, listConnections, openConnection, saveConnection } from "./connections";
import { DesignFile } from "./design-file";
import { createDesign, designToOpen, eraseDesign, findDesign, listDesigns, setDeleted } from "./designs";
import { namePresent, readRevision, saveChange } from "./revisions";
import { askToCancel, currentRunId, readRun, recordRun } from "./runs";
import { loadKey } from "./secret";
import { openEmbeddedStore, openServerStore } from "./store";
import { keepVersion, listVersions } from "./versions";

async function open(url: string) {
  const { store, close } = await openServerStore(url);
  onTestFinished(close);
  return store;
}

async function newStore() {
  const database = await testDatabase();
  return { ...database, store: await open(database.url) };
}

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-store-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function edit(store, id: string, parts: object) {
  const { revision, design } = await readRevision(store, id);
  return saveChange(store, id, {
    base: revision,
    saveId: newId(),
    change: changeBetween(design, { ...design, ...parts }),
  });
}

test("a save on an old revision or with an invalid result stores nothing", async () => {
  const { store } = await newStore();
  const id = await createDesign(store, exampleDesign());
  expect(await edit(store, id, { name: "Zero\0byte" })).toBe(true);
  expect(await saveChange(store, id, { base: 0, saveId: "late", change: [{ op: "remove", path: ["enums"] }] })).toBe(
    false,
  );
  await expect(edit(store, id, { models: 7 })).rejects.toThrow("The edited design is not a valid design. models");
  expect(await readRevision(store, id)).toEqual({ revision: 1, design: { ...exampleDesign(), name: "Zero\0byte" } });
});

test("versions are kept after a pause and after many changes, and another instance rebuilds any revision", async () => {
  const { store, sql, url } = await newStore();
  const id = await createDesign(store, emptyDesign("0"));
  await edit(store, id, { name: "1" });
  await sql("UPDATE modelwright_store.versions SET saved_at = now() - interval '1 hour'");
  for (let name = 2; name <= 205; name += 1) await edit(store, id, { name: String(name) });
  await keepVersion(store, id, await readRevision(store, id, 77), "Release");
  expect((await listVersions(store, id)).map(({ revision, name }) => [revision, name])).toEqual([
    [201, null],
    [77, "Release"],
    [1, null],
    [0, null],
  ]);
  const other = await open(url);
  for (const revision of [205, 100, 0])
    expect((await readRevision(other, id, revision)).design.name).toBe(`${revision}`);
});

test("instances that start together make one example, and a deleted design comes back until it is erased", async () => {
  const { url } = await testDatabase();
  const stores = await Promise.all([open(url), open(url), open(url)]);
  const ids = await Promise.all(stores.map((store) => designToOpen(store, exampleDesign(), emptyDesign("Blank"))));
  const [[store], [id]] = [stores, ids];
  expect(new Set(ids).size).toBe(1);

  await expect(eraseDesign(store, id)).rejects.toThrow("Delete it first");
  await setDeleted(store, id, true);
  const blank = await designToOpen(store, exampleDesign(), emptyDesign("Blank"));
  expect(await findDesign(store, blank)).toMatchObject({ name: "Blank" });
  expect((await readRevision(store, id)).design).toEqual(exampleDesign());
  await eraseDesign(store, id);
  expect(await listDesigns(store)).toHaveLength(1);
});

test("a password is in neither the store nor a listing, and opens only with its key", async () => {
  const { store, sql } = await newStore();
  const keyFile = join(newFolder(), "key");
  const key = loadKey(keyFile);
  const url = "postgres://ann:tiger-lily@db.example.com/shop";
  const marks = { name: "shop", readOnly: false, production: false };
  const id = await saveConnection(store, key, { ...marks, url });
  await saveConnection(store, key, { ...marks, id, production: true });

  const everything = [await sql("SELECT * FROM modelwright_store.connections"), await listConnections(store)];
  expect(JSON.stringify(everything)).toContain("db.example.com");
  expect(JSON.stringify(everything)).not.toContain("tiger");
  expect(statSync(keyFile).mode & 0o077).toBe(0);
  expect(await openConnection(store, loadKey(keyFile), id)).toMatchObject({ url, connection: { production: true } });
  await expect(openConnection(store, loadKey(keyFile, "another"), id)).rejects.toThrow("encrypted with another key");
  await expect(saveConnection(store, key, { ...marks, name: "Shop", url })).rejects.toThrow("already a connection");

  const designId = await createDesign(store, exampleDesign(), { connectionId: id });
  await deleteConnection(store, id);
  expect(await findDesign(store, designId)).toMatchObject({ connectionId: null });
});

test("a store of format 1 opens with its designs and connections, and takes names and runs", async () => {
  const { url, sql } = await testDatabase(readFileSync(join(import.meta.dirname, "fixtures", "format-1.sql"), "utf8"));
  const store = await open(url);
  const { revision, design } = await readRevision(store, "library");
  expect(revision).toBe(1);
  expect(design.models.map(({ name }) => name)).toEqual(["Author", "Novel"]);
  const key = loadKey("", "the fixture's key");
  expect((await openConnection(store, key, "staging")).url).toBe("postgres://ann:example@db.example.com/library");

  await saveChange(
    store,
    "library",
    { base: 1, saveId: "next", change: [{ op: "set", path: ["name"], value: "New" }] },
    "Ann",
  );
  for (const name of ["First", "Second"]) await namePresent(store, "library", name, "Ben");
  expect((await listVersions(store, "library")).map(({ name, savedBy }) => [name, savedBy])).toEqual(
    expect.arrayContaining([
      ["Second", "Ben"],
      ["First", "Ben"],
      [null, null],
    ]),
  );
  await recordRun(store, { id: "run", kind: "upgrade", designId: "library", connectionId: "staging" });
  expect(await currentRunId(store, "library", "staging")).toBe("run");
  expect(await currentRunId(store, "library", null)).toBeUndefined();
  expect((await readRun(store, "run"))?.ending).toBeUndefined();
  // Its instance has died.
  await sql("UPDATE modelwright_store.runs SET seen_at = now() - interval '1 minute'");
  expect((await readRun(store, "run"))?.ending).toEqual({ status: "lost" });
  expect(await askToCancel(store, "run")).toBe(false);
});

test("each revision of a format 1 design keeps its tables, before and after it is edited in format 2", async () => {
  const fixtures = ["format-1.sql", "design-format-1.sql"].map((name) => join(import.meta.dirname, "fixtures", name));
  const { url, sql } = await testDatabase(fixtures.map((path) => readFileSync(path, "utf8")).join(""));
  const tablesAt = async (store, revision) =>
    (await readRevision(store, "school", revision)).design.models.map(tableNameOf).join(" ");
  const store = await open(url);
  const { models } = (await readRevision(store, "school")).design;
  await edit(store, "school", { models: [...models, model("Audio")] });
  const expected = ["staff", "staff mediums", "teachers mediums campuses", "teachers mediums campuses audios"];
  const all = (opened) => Promise.all(expected.map((_, revision) => tablesAt(opened, revision)));
  expect(await all(store)).toEqual(expected);
  await sql("DELETE FROM modelwright_store.versions WHERE revision > 0");
  expect(await all(await open(url))).toEqual(expected);
});

test("a store from a newer version is refused", async () => {
  const { sql, url } = await newStore();
  await sql("UPDATE modelwright_store.about SET format = 99");
  await expect(openServerStore(url)).rejects.toThrow("format 99, from a newer version");
});

test("a damaged store is told of and left as it is, and the backups are design files", async () => {
  const folder = newFolder();
  writeFileSync(join(folder, "base"), "what is left");
  await expect(openEmbeddedStore(folder)).rejects.toThrow(/could not be opened .* backups folder/);
  expect(readdirSync(folder)).toEqual(["base"]);

  const { store } = await newStore();
  const backups = new Backups(store, folder);
  const id = await createDesign(store, exampleDesign());
  backups.note(id);
  await backups.flush();
  expect(parseDesign(readFileSync(join(folder, `${id}.json`), "utf8"))).toEqual(exampleDesign());
});

test("an empty store is filled from the backups once, and one that is damaged stays where it is", async () => {
  const [folder, { store }] = [newFolder(), await newStore()];
  writeFileSync(join(folder, "cut.json"), '{"format": 1, "na');
  writeFileSync(join(folder, "whole.json"), serializeDesign(exampleDesign()));
  const backups = new Backups(store, folder);
  expect([await backups.restore(), await backups.restore()]).toEqual([1, 0]);
  const [{ id }] = await listDesigns(store);
  expect((await readRevision(store, id)).design).toEqual(exampleDesign());
  expect(readdirSync(folder).sort()).toEqual(["cut.json", `${id}.json`].sort());
});

test("a design file follows the store, the store follows the file, and a broken file is not written over", async () => {
  const { store } = await newStore();
  const path = join(newFolder(), "shop.json");
  const file = new DesignFile(store, path);
  const inFile = () => parseDesign(readFileSync(path, "utf8"));
  const id = await file.open();
  expect(inFile()).toEqual(emptyDesign("shop"));

  await edit(store, id, exampleDesign());
  await file.sync(id);
  expect(readFileSync(path, "utf8")).toBe(serializeDesign(exampleDesign()));

  writeFileSync(path, "<<<<<<< HEAD");
  await edit(store, id, { ignore: ["logs"] });
  await expect(file.sync(id)).rejects.toThrow("shop.json has git's conflict markers");
  expect(readFileSync(path, "utf8")).toBe("<<<<<<< HEAD");

  writeFileSync(path, serializeDesign({ ...exampleDesign(), name: "Other branch" }));
  const restarted = new DesignFile(store, path);
  await restarted.sync(await restarted.open());
  expect(inFile()).toEqual({ ...exampleDesign(), name: "Other branch", ignore: ["logs"] });
  expect((await readRevision(store, id)).design).toEqual(inFile());

  const compact = JSON.stringify(exampleDesign());
  writeFileSync(path, compact);
  await restarted.sync(id);
  expect((await readRevision(store, id)).design).toEqual(exampleDesign());
  expect(readFileSync(path, "utf8")).toBe(compact);

  // An imported design has no positions until the editor opens it, and that is no edit.
  const imported = serializeDesign({ ...exampleDesign(), layout: { positions: {} } });
  writeFileSync(path, imported);
  await restarted.sync(id);
  await edit(store, id, { layout: { positions: exampleDesign().layout.positions } });
  await restarted.sync(id);
  expect(readFileSync(path, "utf8")).toBe(imported);
  await edit(store, id, { name: "Edited" });
  await restarted.sync(id);
  expect(inFile().layout.positions).toEqual(exampleDesign().layout.positions);
});

test("a folder of model files follows the store, the store follows it, and a broken file is named and left", async () => {
  const { store } = await newStore();
  const folder = newFolder();
  const files = new DesignFile(store, folder);
  const stored = async () => (await readRevision(store, id)).design;
  const id = await files.open();
  await edit(store, id, { models: [model("Pet", ["name"])], layout: { positions: { Pet: { x: 8, y: 16 } } } });
  await files.sync(id);
  const path = join(folder, "pet.ts");
  const text = readFileSync(path, "utf8");
  expect(text).toBe(
    'import { field, Model } from "modelwright/model";\n\nexport class Pet extends Model {\n  name = field.text();\n}\n',
  );

  writeFileSync(path, text.replace("text();", "text(;"));
  const before = await stored();
  await edit(store, id, followRenames(before, renamePart(before, "Pet-name", "title")));
  await expect(files.sync(id)).rejects.toThrow("pet.ts, line 4: Unexpected token");

  writeFileSync(path, text.replace("text();", "text();\n  age = field.integer();"));
  await files.sync(id);
  expect(readFileSync(path, "utf8")).toContain('  title = field.text({ formerly: "name" });\n  age = field.integer();');
  expect(await stored()).toMatchObject({
    models: [{ id: "Pet", fields: [{ id: "Pet-name", name: "title" }, { name: "age" }] }],
    layout: { positions: { Pet: { x: 8, y: 16 } } },
  });

  writeFileSync(path, readFileSync(path, "utf8").replace(/}\n$/, "  greet() {}\n}\n"));
  await files.sync(id);
  await edit(store, id, { models: [], formerNames: {}, layout: { positions: {} } });
  await files.sync(id);
  expect(readdirSync(folder).sort()).toEqual(["index.ts", "layout.json", "models.ts", "pet.ts.1.bak"]);
  expect(readFileSync(`${path}.1.bak`, "utf8")).toContain("greet()");
});
