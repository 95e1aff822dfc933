import { expect, onTestFinished, test, vi } from "vitest";
import { testDatabase } from "../../../testing/database";
import { startRelay } from "../../../testing/relay";
import { importedModel, sketch } from "../../../testing/sketch";
import { postgresEngine } from "../engine";
import { connect } from ".";

const BELLS = "CREATE TABLE bells (id int PRIMARY KEY)";
const WITH_TONE = sketch(importedModel("Bell", ["tone"]));

async function relayed() {
  const target = await testDatabase(BELLS);
  const relay = await startRelay(target.url);
  onTestFinished(relay.stop);
  return { ...target, relay };
}

test("a statement that is at work outlasts the limit on silence", async () => {
  const { url } = await testDatabase();
  const rows = await connect(url, { silenceMs: 2400 }).withSession((session) =>
    session.query("SELECT 1 AS one FROM pg_sleep(3)"),
  );
  expect(rows).toEqual([{ one: 1 }]);
});

test.for([
  ["ADD COLUMN", /stopped answering.* Nothing has changed\.$/],
  ["COMMIT\0\0\0", /stopped answering.* not known whether the commit went through/],
] as const)("an apply whose database goes silent at %j says what is known", async ([statement, sentence]) => {
  const { relay } = await relayed();
  const engine = postgresEngine(connect(relay.url, { silenceMs: 1500 }));
  const applying = engine.applyUpgrade(WITH_TONE, { onProgress: () => relay.silenceAfter(statement) });
  await expect(applying).rejects.toThrow(sentence);
});

test("a connection that is cut off while the server lives is ended, and its locks with it", async () => {
  const { relay, sql } = await relayed();
  const working = connect(relay.url, { silenceMs: 2400 }).withSession(async (session) => {
    await session.execute("BEGIN");
    await session.execute("LOCK bells");
    relay.silence("open");
    await session.execute("SELECT");
  });
  await expect(working).rejects.toThrow(`The database at 127.0.0.1:${relay.port} stopped answering`);
  await vi.waitFor(() => sql("BEGIN; LOCK bells NOWAIT"), { timeout: 60_000 });
});

test("a cancel that the server never hears still ends the apply", async () => {
  const { relay } = await relayed();
  const cancelling = new AbortController();
  const applying = postgresEngine(connect(`${relay.url}?connect_timeout=2`, { silenceMs: 600_000 })).applyUpgrade(
    WITH_TONE,
    {
      signal: cancelling.signal,
      onProgress() {
        relay.silence();
        setImmediate(() => cancelling.abort());
      },
    },
  );
  await expect(applying).rejects.toThrow("The upgrade was cancelled. Nothing has changed.");
});
