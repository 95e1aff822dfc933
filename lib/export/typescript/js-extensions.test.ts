import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { withJsExtensions } from "./js-extensions";
import { needsJsExtensions } from "./resolution";

test("a line that its ending makes too long is broken", () => {
  const [a, b] = ["A".repeat(45), "B".repeat(44)];
  expect(withJsExtensions(`import type { ${a}, ${b} } from "./rows";`, [])).toBe(
    `import type {\n  ${a},\n  ${b},\n} from "./rows.js";`,
  );
});

test("packages and a user's text stay as they are", () => {
  const code = 'import { sql } from "drizzle-orm";\n/**\n * import a from "./a";\n */';
  expect(withJsExtensions(code, [])).toBe(code);
});

test.each([
  ['{ "compilerOptions": { "module": "Node16", }, /* a comment */ }', true],
  ['{ "extends": "./base.json" }', true],
  ['{ "extends": "./base.json", "compilerOptions": { "module": "esnext", "moduleResolution": "bundler" } }', false],
  ['{ "compilerOptions": { "module": "commonjs" } }', false],
  ['{ "extends": "./missing.json" }', false],
])("%s needs endings: %s", (tsconfig, expected) => {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-tsconfig-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "base.json"), '{ "compilerOptions": { "module": "nodenext" } }');
  writeFileSync(join(folder, "tsconfig.json"), tsconfig);
  expect(needsJsExtensions(join(folder, "src", "db"))).toBe(expected);
});
