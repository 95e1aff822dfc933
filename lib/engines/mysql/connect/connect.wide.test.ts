import { describe, expect, onTestFinished, test } from "vitest";
import { mysqlDatabase, urlWithRights } from "../../../testing/mysql/database";
import { FLAVOURS } from "../../../testing/mysql/server";
import { startRelay } from "../../../testing/relay";
import { freePort } from "../../../testing/server";
import { type ConnectOptions, connectMysql } from "./session";

const ask = (url: string, sql = "SELECT 1", options?: ConnectOptions) =>
  connectMysql(url, options).withSession(({ texts }) => texts(sql));

describe.each(FLAVOURS)("on %s", (flavour) => {
  test("each refusal is a sentence without the password", async () => {
    const database = await mysqlDatabase(flavour);
    const { url } = database;
    await expect(ask(url.replace("secret", "wrong"))).rejects.toThrow(
      /^The server at [\d.:]+ refused user "admin"\. Check/,
    );
    await expect(ask(`${url}_not`)).rejects.toThrow(/has no database "\w+_not"/);
    await expect(ask(`${await urlWithRights(database)}_not`)).rejects.toThrow(/has no rights on a database/);
    await expect(ask(url.replace(/:\d+\//, `:${await freePort()}/`))).rejects.toThrow(/^Nothing is listening/);
    // The test server of MySQL has a certificate of its own making, and that of MariaDB none.
    const verified = `${url.replace("127.0.0.1", "localhost")}?ssl={"rejectUnauthorized":true}`;
    await expect(ask(verified)).rejects.toThrow(flavour === "mysql" ? /^TLS with .* failed/ : /does not offer TLS/);
    const cipher = async (query: string) => (await ask(url + query, "SHOW STATUS LIKE 'Ssl_cipher'"))[0]?.[1];
    expect([Boolean(await cipher("")), await cipher("?ssl-mode=DISABLED")]).toEqual([flavour === "mysql", ""]);
  });

  test("the session is strict, takes one statement at a time and sends no file, whatever the URL says", async () => {
    const url = `${(await mysqlDatabase(flavour, "CREATE TABLE t (a varchar(2))")).url}?multipleStatements=true`;
    await expect(ask(url, "INSERT INTO t VALUES ('long')")).rejects.toThrow(/too long/);
    await expect(ask(url, "DO 1; DO 2")).rejects.toThrow(/SQL syntax/);
    await expect(ask(url, `LOAD DATA LOCAL INFILE '${import.meta.filename}' INTO TABLE t`)).rejects.toThrow(
      /disabled|not allowed/,
    );
  });

  test("a silent server ends in a sentence, and one at work is waited for", async () => {
    const { url } = await mysqlDatabase(flavour);
    const relay = await startRelay(url);
    onTestFinished(relay.stop);
    relay.silenceAfter("unanswered");
    await expect(ask(`${relay.url}?ssl-mode=DISABLED`, "SELECT 'unanswered'", { silenceMs: 900 })).rejects.toThrow(
      /stopped answering/,
    );
    await expect(ask(relay.url, "SELECT 1", { timeoutMs: 200 })).rejects.toThrow(
      /did not answer as MySQL within 0.2 seconds/,
    );
    expect(await ask(url, "SELECT sleep(2.2)", { silenceMs: 3000 })).toEqual([["0"]]);
  });
});
