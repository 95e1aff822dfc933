import type { Gap } from "../../../design/design";
import type { SchemaDefinition } from "../../../schema/schema";
import { Unreadable } from "../../../sql/cursor";
import { QUOTE } from "../../../sql/dialect";
import { errorNumber } from "../connect/failure";
import type { Session } from "../connect/session";
import { parseDefinition } from "../ddl/definition";
import { withoutDatabase } from "../sql/expressions";

const LISTS = [
  "SELECT lower(routine_type) AS kind, routine_name AS name FROM information_schema.routines WHERE routine_schema = database() ORDER BY 1, 2",
  `SELECT 'trigger' AS kind, trigger_name AS name FROM information_schema.triggers WHERE trigger_schema = database()
   ORDER BY event_object_table, action_timing, event_manipulation, action_order`,
  "SELECT 'event' AS kind, event_name AS name FROM information_schema.events WHERE event_schema = database() ORDER BY 2",
];

/** Each is asked for by itself, since the catalog's copy of a body has lost the escapes of its texts. */
export async function readDefinitions(session: Session, views: string[], tables: string[]) {
  const listed = views.map((name) => ({ kind: "view", name }));
  for (const sql of LISTS)
    listed.push(...(await session.query<{ kind: string; name: string }>(sql).catch(refusedAsNone)));
  const objects = new Set([...tables, ...listed.map(({ name }) => name)]);
  const [definitions, gaps]: [SchemaDefinition[], Gap[]] = [[], []];
  for (const { kind, name } of listed) {
    const [row = {}] = await session
      .query<Record<string, string | null>>(`SHOW CREATE ${kind} ${QUOTE.mysql.name(name)}`)
      .catch(refusedAsNone);
    const text = Object.entries(row).find(([heading]) => /^(Create |SQL Original)/.test(heading))?.[1];
    try {
      if (!text) throw new Unreadable("this user may not see its SQL");
      const { definition, definer } = parseDefinition(withoutDatabase(text, session.database, objects));
      definitions.push({ ...definition, name, madeAs: { definer, sqlMode: row.sql_mode ?? undefined } });
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      gaps.push({
        text: `${kind} ${name}`,
        reason: `It could not be read: ${error.message}. Upgrades leave it alone.`,
      });
    }
  }
  return { definitions, gaps };
}

function refusedAsNone(error: unknown): never[] {
  if (errorNumber(error) === undefined) throw error;
  return [];
}
