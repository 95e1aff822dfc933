import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { digestOfSources } from "./scripts/build.js";
import { hasPackages } from "./scripts/packages.js";
import { lockFolder } from "./server/folder-lock.js";
import { settingsOf } from "./server/settings.js";

afterEach(() => vi.unstubAllEnvs());

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-launch-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (path: string, content: unknown) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), JSON.stringify(content));
  };
  return { folder, write };
}

test("the port is the option, else PORT, else 3000", () => {
  vi.stubEnv("PORT", "");
  expect(settingsOf({})).toMatchObject({ port: 3000, host: "127.0.0.1" });
  vi.stubEnv("PORT", "4100");
  expect(settingsOf({}).port).toBe(4100);
  expect(settingsOf({ port: "4200" }).port).toBe(4200);
  for (const port of ["http", "70000", "-1", ""]) expect(() => settingsOf({ port })).toThrow("is not a port");
});

test("any address but loopback needs a password that is long enough", () => {
  vi.stubEnv("MODELWRIGHT_PASSWORD", "");
  for (const host of ["localhost", "::1", "127.0.0.2"]) expect(settingsOf({ host }).host).toBe(host);
  for (const host of ["0.0.0.0", "::", "", "127.0.0.1.example.com"]) {
    expect(() => settingsOf({ host })).toThrow("Set MODELWRIGHT_PASSWORD");
  }
  vi.stubEnv("MODELWRIGHT_PASSWORD", "short");
  expect(() => settingsOf({ host: "0.0.0.0" })).toThrow("too short");
  vi.stubEnv("MODELWRIGHT_PASSWORD", "long enough");
  expect(settingsOf({ host: "0.0.0.0" }).password).toBe("long enough");
});

test("packages are installed again when the lock file wants others", () => {
  const { folder, write } = newFolder();
  const locked = (version: string) => ({ packages: { "node_modules/pg": { version } } });
  write("package-lock.json", {
    packages: { ...locked("8").packages, "node_modules/mac": { version: "1", optional: true } },
  });
  expect(hasPackages(folder)).toBe(false);
  write("node_modules/.package-lock.json", locked("8"));
  expect(hasPackages(folder)).toBe(true);
  write("package-lock.json", locked("9"));
  expect(hasPackages(folder)).toBe(false);
});

test("a changed source calls for a build, and a touched one or a test does not", () => {
  const { folder, write } = newFolder();
  for (const name of ["app", "components", "lib", "prisma-free-db"]) write(`${name}/deep/file.ts`, "one");
  const digest = digestOfSources(folder);
  utimesSync(join(folder, "lib/deep/file.ts"), 1, 1);
  write("lib/deep/file.test.ts", "test");
  expect(digestOfSources(folder)).toBe(digest);
  write("lib/deep/file.ts", "two");
  expect(digestOfSources(folder)).not.toBe(digest);
});

test("a lock holds while its process listens, and is taken over once that id is another process's", async () => {
  const { folder, write } = newFolder();
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  const address = { host: "127.0.0.1", port: server.address().port, url: "http://first" };
  write("lock.json", { pid: process.ppid, ...address });
  await expect(lockFolder(folder, address)).rejects.toThrow(`already running on ${folder}, at http://first`);
  await new Promise((resolve) => server.close(resolve));
  await expect(lockFolder(folder, address)).resolves.toBeTypeOf("function");
});
