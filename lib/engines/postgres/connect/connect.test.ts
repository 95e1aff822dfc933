import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { testDatabase } from "../../../testing/database";
import { freePort, VERSIONS } from "../../../testing/server";
import { connect } from ".";

const ping = async (url, options) => connect(url, options).withSession((session) => session.query("SELECT 1 AS one"));

test.each(VERSIONS)("a session on PostgreSQL %i runs one statement at a time", async (version) => {
  const { database } = await testDatabase("", version);
  await database.withSession(async (session) => {
    expect(await session.query("SELECT $1::text AS said", ["a;b"])).toEqual([{ said: "a;b" }]);
    await expect(session.execute("SELECT 1; SELECT 2")).rejects.toThrow(/multiple commands/);
    expect(session.isPooled).toBe(false);
  });
});

describe("a connection that fails says why", () => {
  test("a wrong password, which is not repeated", async () => {
    const { url } = await testDatabase();
    const failure = await ping(url.replace("secret", "hunter2")).catch((error) => error.message);
    expect(failure).toMatch(/refused the password for user "postgres"/);
    expect(failure).not.toContain("hunter2");
  });

  test("a missing database", async () => {
    const { url } = await testDatabase();
    await expect(ping(`${url}_x`)).rejects.toThrow(/has no database "test_\w+_x"/);
  });

  test("a closed port", async () => {
    await expect(ping(`postgres://a:b@127.0.0.1:${await freePort()}/c`)).rejects.toThrow(
      /Nothing is listening at 127.0.0.1/,
    );
  });

  test("a port that never answers", async () => {
    const silent = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
    await new Promise((resolve) => silent.once("listening", resolve));
    await expect(ping(`postgres://a:b@127.0.0.1:${silent.address().port}/c`, { timeoutMs: 200 })).rejects.toThrow(
      /did not answer within/,
    );
    silent.close();
  });

  test("TLS that is required and not offered", async () => {
    const { url } = await testDatabase();
    await expect(ping(`${url}?sslmode=require`)).rejects.toThrow(/does not offer TLS/);
    await expect(ping(`${url}?sslmode=sometimes`)).rejects.toThrow(/sslmode=sometimes in the URL. Give one of disable/);
    expect(await ping(`${url}?sslmode=prefer`)).toEqual([{ one: 1 }]);
  });

  test.each([
    "",
    "127.0.0.1:5432",
    "mysql://a@127.0.0.1/c",
    "postgres://a:b@127.0.0.1:99999/c",
    "postgres://a:p/w@127.0.0.1/c",
    "postgres://a:b@127.0.0.1/c?port=abc",
    "postgres://a:%zz@127.0.0.1/c",
  ])("the malformed URL %j", (url) => expect(() => connect(url)).toThrow(/should look like postgres:\/\//));
});
