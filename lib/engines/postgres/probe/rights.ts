import type { Obstacle } from "../plan/steps/step";
import type { Probing } from "./finding";
import { NeededRights, type Right } from "./needed-rights";

export interface Rights {
  obstacles: Obstacle[];
  /** For a role that can only read. It is there to look, so it gets this in place of a blocker for each step. */
  cannotApply?: string;
}

/** It can read some table, can write none, and may create no more than everybody may. */
const IS_READER = `SELECT bool_or(has_table_privilege(oid, 'SELECT'))
    AND NOT bool_or(has_table_privilege(oid, 'INSERT, UPDATE, DELETE') OR pg_has_role(relowner, 'USAGE'))
    AND NOT has_database_privilege(current_database(), 'CREATE')
    AND NOT EXISTS (SELECT FROM pg_namespace WHERE nspname !~ '^pg_'
      AND has_schema_privilege(oid, 'CREATE') AND NOT has_schema_privilege('public', oid, 'CREATE'))
  FROM pg_class WHERE oid >= 16384 AND relkind IN ('r', 'p')`;

/** The steps that the connected role may not run. */
export async function probeRights({ planned, asker, facts, withoutRows }: Probing): Promise<Rights> {
  if (facts.isSuperuser || withoutRows) return { obstacles: [] };
  const answers = new Map<string, Promise<boolean | null | undefined>>();
  const holds = (test: string): Promise<boolean | null | undefined> => {
    const answer =
      answers.get(test) ??
      asker
        .rows<{ holds: boolean | null }>(`SELECT (${test}) AS holds`, { vetted: "" })
        .then(({ value }) => value?.[0]?.holds);
    answers.set(test, answer);
    return answer;
  };
  const isRefused = async ({ test, trial }: Right): Promise<boolean> => {
    if ((await holds(test)) !== false) return false;
    if (trial === undefined) return true;
    const { failure } = await asker.read({ before: trial, text: "", after: "", read: "SELECT ''" });
    return failure !== undefined && (failure.state ?? "42501") === "42501";
  };
  const needed = new NeededRights(planned);
  const [isReader, refused] = await Promise.all([
    holds(IS_READER),
    Promise.all(
      planned.steps.map(async (step) => {
        const rights = needed.of(step);
        const verdicts = await Promise.all(rights.map(isRefused));
        return { step, refusal: rights[verdicts.indexOf(true)]?.refusal };
      }),
    ),
  ]);

  const role = `The role ${planned.original.server?.role}`;
  const told = new Set<string>();
  const obstacles = refused.flatMap(({ step, refusal }) => {
    // One step that is sure to run is enough to carry a message.
    if (refusal === undefined || told.has(refusal)) return [];
    if (!step.destructive) told.add(refusal);
    return { stepId: step.id, message: `${role} may not ${refusal}` };
  });
  if (!isReader || obstacles.length === 0) return { obstacles };
  return {
    obstacles: [],
    cannotApply: `${role} can only read this database, so it cannot apply the plan. Give the SQL to the owner of the tables, or connect as that role.`,
  };
}
