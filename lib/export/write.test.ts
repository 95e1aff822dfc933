import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeExport } from "./write";

function place() {
  const outside = mkdtempSync(join(tmpdir(), "modelwright-write-"));
  onTestFinished(() => rmSync(outside, { recursive: true }));
  const folder = join(outside, "db");
  mkdirSync(folder);
  return {
    outside,
    folder,
    read: (path) => readFileSync(join(folder, path), "utf8"),
    write: (path, text) => writeFileSync(join(folder, path), text),
  };
}

const file = (path, text = path) => ({ path, text });

test("removes only the stale files that it wrote and nobody edited", async () => {
  const { folder, write } = place();
  await writeExport([file("a.ts"), file("sub/stale.ts"), file("edited.ts"), { ...file("own.ts"), keep: true }], folder);
  write("edited.ts", "mine now");
  write("notes.txt", "mine");
  expect((await writeExport([file("a.ts")], folder)).removed).toEqual(["sub/stale.ts"]);
  expect(readdirSync(folder).sort()).toEqual([".modelwright-files", "a.ts", "edited.ts", "notes.txt", "own.ts", "sub"]);
});

test("never replaces the user's own file, and keeps a copy of an edited one", async () => {
  const { folder, read, write } = place();
  const files = (text) => [
    file("schema.ts", text),
    file("rows.ts", `${text}\n`),
    { ...file("custom.ts", text), keep: true },
  ];
  await writeExport(files("one"), folder);
  write("custom.ts", "my methods");
  write("schema.ts", "my column");
  write("rows.ts", "one\r\n");
  expect(await writeExport(files("two"), folder)).toMatchObject({ kept: ["custom.ts"], backedUp: ["schema.ts.1.bak"] });
  expect(["custom.ts", "schema.ts", "schema.ts.1.bak"].map(read)).toEqual(["my methods", "two", "my column"]);
});

test("refuses a folder with someone else's file of the same name, and writes nothing", async () => {
  const { folder, write } = place();
  write("schema.ts", "by hand");
  await expect(writeExport([file("a.ts"), file("schema.ts")], folder)).rejects.toThrow("no export wrote it");
  expect(readdirSync(folder)).toEqual(["schema.ts"]);
});

test.each(["../out.ts", "a/../../out.ts", "..\\out.ts", "C:out.ts", "a//b.ts", "", "link/out.ts"])(
  "refuses the path %j",
  async (path) => {
    const { outside, folder } = place();
    symlinkSync(outside, join(folder, "link"));
    await expect(writeExport([file(path)], folder)).rejects.toThrow("will not write");
    await expect(writeExport([file(join(outside, "out.ts"))], folder)).rejects.toThrow("will not write");
    expect(readdirSync(outside)).toEqual(["db"]);
  },
);

test("does not follow a manifest out of its folder", async () => {
  const { outside, folder, read, write } = place();
  await writeExport([file("a.ts", "same")], folder);
  writeFileSync(join(outside, "a.ts"), "same");
  write(".modelwright-files", read(".modelwright-files").replace("a.ts", "../a.ts"));
  await writeExport([file("b.ts")], folder);
  expect(existsSync(join(outside, "a.ts"))).toBe(true);
});

test("says so when the folder is a file", async () => {
  const { folder, write } = place();
  write("taken", "");
  await expect(writeExport([file("a.ts")], join(folder, "taken"))).rejects.toThrow("could not be written");
});
