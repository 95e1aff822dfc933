import type { Design } from "../design/design";
import { type Database, sqlState } from "../engines/postgres/connect/database";
import { inTransaction } from "../engines/postgres/connect/transaction";
import { postgresEngine } from "../engines/postgres/engine";
import { inspect } from "../engines/postgres/inspect";
import { plainGoal } from "../engines/postgres/plan/goal/goal";
import { statementsOf } from "../engines/postgres/plan/statements/statements";
import { planOnServer } from "../engines/postgres/probe/plan-on-server";
import { HOST_FUNCTIONS } from "../import/sql/host-objects";
import { compile } from "../schema/compile";
import type { Schema, SchemaDefinition } from "../schema/schema";
import { isForSupabase, rolesNeeded } from "../schema/who-can";
import { quoteName } from "../sql/quote";
import type { Engine } from "../upgrade/engine";
import { splitExternal } from "../upgrade/goal/external";

/** The engine of a Sandbox, which first gives it all that a design takes for granted. */
export function sandboxEngine(database: Database): Engine {
  const engine = postgresEngine(database);
  const prepared =
    <Options, Result>(work: (design: Design, options?: Options) => Promise<Result>) =>
    async (design: Design, options?: Options): Promise<Result> => {
      await addStandIns(design, database);
      return work(design, options);
    };
  return {
    ...engine,
    planUpgrade: prepared(engine.planUpgrade),
    applyUpgrade: prepared(engine.applyUpgrade),
    upgradeScript: prepared(engine.upgradeScript),
  };
}

/** Makes the design's roles, and brings the stand-ins for its external things up to date. The journal knows none of it. */
async function addStandIns(design: Design, database: Database): Promise<void> {
  const schema = compile(design);
  const external = withHostFunctions(bare(splitExternal(schema).external), schema);
  const roles = rolesNeeded(design, schema);
  if (roles.length + external.tables.length + external.enums.length + external.definitions.length === 0) return;
  await database.withSession(async (session) => {
    const { steps, original } = await inTransaction(session, "rollback", async () =>
      planOnServer(session, plainGoal(await inspect(session), external)),
    );
    const missing = roles.filter((role) => !original.server?.roles.includes(role));
    const blocks = [
      ...missing.map((role) => [`CREATE ROLE ${quoteName(role)}`]),
      ...steps.map(({ change }) => statementsOf(change)),
    ];
    for (const statements of blocks) {
      // What cannot be stood in for, such as a host's own extension, shows in the preview wherever it is needed.
      await inTransaction(session, "commit", async () => {
        for (const statement of statements) await session.execute(statement);
      }).catch((error: unknown) => (sqlState(error) ? undefined : Promise.reject(error)));
    }
  });
}

/** Without what the design grants on them, which is for its upgrade to do. */
function bare({ tables, enums, definitions }: Schema): Schema {
  const plain = <Part>(part: Part): Part => ({ ...part, access: undefined });
  return { tables: tables.map(plain), enums: enums.map(plain), definitions: definitions.map(plain) };
}

/** A policy that is written for Supabase may call `auth.uid()` and its like, whether or not the design lists them. */
function withHostFunctions(external: Schema, whole: Schema): Schema {
  const unlisted = [...HOST_FUNCTIONS].flatMap(([path, rest]): SchemaDefinition[] => {
    const [schema, name = ""] = path.split(".");
    const isListed = whole.definitions.some((one) => one.schema === schema && one.name === name);
    return schema === "auth" && !isListed
      ? [{ kind: "function", schema, name, sql: `CREATE FUNCTION ${path}${rest}` }]
      : [];
  });
  return isForSupabase(whole) ? { ...external, definitions: [...external.definitions, ...unlisted] } : external;
}
