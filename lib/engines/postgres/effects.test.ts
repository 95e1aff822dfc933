import { beforeAll, describe, test } from "vitest";
import { importDatabase } from "../../import/database";
import { effectCases, expectStatedEffects } from "../../testing/effects";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { CASE_VERSIONS, isInstalled, NEWEST } from "../../testing/server";
import { choicesOf } from "../../testing/upgrade-case";
import { inTransaction } from "./connect/transaction";
import { designIntent } from "./preview/design-intent";
import { preview } from "./preview/preview";

// PGlite is slow, so it is asked only where there is no server.
describe.each(CASE_VERSIONS.filter((version) => isInstalled(version) || version === NEWEST))(
  "on PostgreSQL %i, each step locks, scans and rewrites what the preview says",
  (version) => {
    let target: ReusedDatabase;
    beforeAll(async () => {
      target = await reusedDatabase(version);
      return () => target.close();
    });
    const runnable = effectCases.filter(({ since = "14" }) => Number(since) <= version);
    test.each(runnable.map((one) => [one.name, one] as const))("%s", async (_name, given) => {
      await target.load(given["after.sql"]);
      const { design } = await importDatabase(target.database, given.name);
      await target.load(given.before);
      const choices = { ...choicesOf(given.flags), online: false, allowDestructive: true };
      const intentOf = designIntent(design, choices);
      await target.database.withSession(async (session) => {
        const seen = await inTransaction(session, "rollback", () =>
          preview(session, (live, { bindings }) => intentOf(live, bindings), choices),
        );
        if (given.expect === "held" && seen.plan.blockers.length > 0) return;
        await expectStatedEffects(session, seen, version);
      });
    });
  },
);
