import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const SCRIPT = /&& node (\S+)/.exec(JSON.parse(readFileSync("package.json", "utf8")).scripts.lint)?.[1] ?? "";
const ENGINE = "lib/engines/postgres";

/** Runs the second half of `npm run lint` on a project of these files. Gives the imports of each fault. */
function lint(files: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), "modelwright-lint-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const { status, stderr } = spawnSync(process.execPath, [resolve(SCRIPT)], { cwd: root, encoding: "utf8" });
  const faults = stderr.split("\n\n").filter(Boolean);
  return { status, faults: faults.map((fault) => fault.split("\n  ").slice(1).join(", ").replaceAll(ENGINE, "")) };
}

test("imports that run one way pass, and so do two files that name each other's types", () => {
  expect(
    lint({
      "app/page.tsx": 'import { Bell } from "@/components/bell";',
      "components/bell.tsx": 'import { ring } from "@/app/actions";\nimport { Rope } from "./rope";',
      "components/rope.tsx": 'import type { Bell } from "./bell";',
      "app/actions.ts": 'import pg from "pg";',
      [`${ENGINE}/plan/order.ts`]: 'import { clause } from "../clauses";',
      [`${ENGINE}/plan/order.test.ts`]: 'import pg from "pg";',
      [`${ENGINE}/clauses.ts`]: "",
    }),
  ).toEqual({ status: 0, faults: [] });
});

test("a ring of files is refused, and one of folders, even where no file is in a ring", () => {
  expect(
    lint({
      "components/canvas/box.tsx": 'import type { Edit } from "../editor/edit";',
      "components/canvas/size.ts": "",
      "components/editor/edit.ts": "",
      "components/editor/index.ts": 'export {\n  size,\n} from "@/components/canvas/size";',
      "lib/a.ts": 'import { b } from "./b";',
      "lib/b.ts": 'const { a } = await import("./a");',
    }),
  ).toEqual({
    status: 1,
    faults: [
      "components/canvas/box.tsx imports components/editor/edit.ts, components/editor/index.ts imports components/canvas/size.ts",
      "lib/a.ts imports lib/b.ts, lib/b.ts imports lib/a.ts",
    ],
  });
});

test("a connection inside plan/ is refused, however it is reached", () => {
  const folders = ["connect", "inspect", "probe", "apply", "journal"];
  expect(
    lint({
      ...Object.fromEntries(folders.map((folder) => [`${ENGINE}/${folder}/index.ts`, ""])),
      [`${ENGINE}/plan/a.ts`]: folders.map((folder) => `import type { Some } from "../${folder}";`).join("\n"),
      [`${ENGINE}/plan/b.ts`]: 'import { PGlite } from "@electric-sql/pglite";\nimport { help } from "../helper";',
      [`${ENGINE}/helper.ts`]: 'import pg from "pg";',
    }),
  ).toEqual({
    status: 1,
    faults: [
      ...folders.map((folder) => `/plan/a.ts imports /${folder}/index.ts`),
      "/plan/b.ts imports @electric-sql/pglite",
      "/plan/b.ts imports /helper.ts, /helper.ts imports pg",
    ],
  });
});
