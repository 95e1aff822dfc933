import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { permittedUrl } from "./database-url";

const root = realpathSync(mkdtempSync(join(tmpdir(), "modelwright-files-")));
const [folder, beside] = [join(root, "data"), join(root, "data-other")];
for (const each of [folder, beside]) mkdirSync(each);
symlinkSync(beside, join(folder, "way-out"));
symlinkSync(join(beside, "new.db"), join(folder, "dangling.db"));
afterAll(() => rmSync(root, { recursive: true }));

const shared = { MODELWRIGHT_PASSWORD: "long enough", MODELWRIGHT_SQLITE_FOLDER: folder };

test("an app of one's own opens any file, and a shared one none until a folder is named", () => {
  expect(permittedUrl(`sqlite:${beside}/app.db`, {})).toBe(`sqlite:${beside}/app.db`);
  expect(() => permittedUrl(`sqlite:${folder}/app.db`, { MODELWRIGHT_PASSWORD: "long enough" })).toThrow(
    "MODELWRIGHT_SQLITE_FOLDER",
  );
  expect(permittedUrl("postgres://localhost/app", shared)).toBe("postgres://localhost/app");
});

test.each(["app.db", "./sub/../app.db", `${folder}/app.db`])("%s is in the named folder", (path) => {
  expect(permittedUrl(`sqlite:${path}`, shared)).toBe(`sqlite:${folder}/app.db`);
});

test.each(["../data-other/app.db", `${beside}/app.db`, "way-out/app.db", "dangling.db"])("%s is not", (path) => {
  expect(() => permittedUrl(`sqlite:${path}`, shared)).toThrow("is outside");
});
