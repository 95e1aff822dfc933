import { type DefinitionName, definitionKey } from "../design/definition";
import type { Design } from "../design/design";
import { DIALECTS, dialectOf } from "../design/dialect";
import { ModelwrightError } from "../design/error";
import { type Session, sqlState } from "../engines/postgres/connect/database";
import { creationSql } from "../engines/postgres/plan/creation";
import { planBetween } from "../engines/postgres/route/between";
import { replaySql, withScratch } from "../import/sql";
import { compilation } from "../schema/compile";
import { requireSound } from "../schema/problems/sound";
import { nameKey, type Schema } from "../schema/schema";
import { rolesNeeded } from "../schema/who-can";
import { quoteName } from "../sql/quote";
import type { DataRecord } from "../upgrade/data-record";
import type { Choices, Plan } from "../upgrade/plan";
import { type DialectPlan, planInDialect } from "./dialect-review";
import { withExternalMade, withoutFormerExternal, withRevokedHeld } from "./surroundings";

/** The way from one design to another, for any database that has the first. */
export interface Review extends Omit<DialectPlan, "plan">, Omit<Plan, "fingerprint" | "server"> {
  dialect?: Design["dialect"];
}

export interface ReviewChoices extends Choices {
  /** The kinds of SQL definition that the new source has words for, if not all. No other is taken for removed. */
  toldKinds?: DefinitionName["kind"][];
  /** The data steps and reference rows that a database has had, where the old source does not tell. */
  data?: DataRecord;
}

const ROWS_NOT_ASKED =
  "The rows were not asked, since no database was read. A step that is not checked may fail on them, which a preview against the database would show.";

/** It needs no database of the user's. For PostgreSQL, `from` is built in a scratch one, or in the empty `session` that is given. */
export async function reviewChange(
  from: Design,
  to: Design,
  { toldKinds, data, ...choices }: ReviewChoices,
  session?: Session,
): Promise<Review> {
  const [had, wanted] = [schemaOf(from), schemaOf(to)];
  const { dialect } = to;
  if (from.dialect !== dialect && had.tables.length + had.definitions.length > 0) {
    const [old, next] = [from, to].map((design) => DIALECTS[dialectOf(design)].label);
    throw new ModelwrightError(
      `The earlier schema is for ${old}, and the later one for ${next}. No SQL leads from one kind of database to another. To compare them as one kind, add --dialect ${dialectOf(from)}.`,
    );
  }
  if (dialect)
    return { ...reviewOf(await planInDialect(dialect, [{ ...from, dialect }, to], choices, toldKinds)), dialect };
  const files = [{ path: "the earlier design", text: creationSql(withExternalMade(had, wanted)) }];
  const review = async (scratch: Session): Promise<Review> => {
    for (const role of new Set([...rolesNeeded(from, had), ...rolesNeeded(to, wanted)]))
      await scratch
        .execute(`CREATE ROLE ${quoteName(role)}`)
        .catch((error: unknown) => (sqlState(error) ? undefined : Promise.reject(error)));
    const { schema, gaps } = await replaySql(files, { session: scratch });
    await scratch.execute("RESET ALL");
    const built = gaps.length > 0 ? completed(schema, had) : schema;
    const live = withRevokedHeld(withoutFormerExternal(built, had, wanted), had, wanted);
    // What could not be read on either side may be there, or wanted, all the same.
    const target = { ...to, gaps: [...to.gaps, ...from.gaps] };
    const managed = { ...from, definitions: from.definitions.filter(({ kind }) => toldKinds?.includes(kind) ?? true) };
    return reviewOf(await planBetween(scratch, live, [managed, target], choices, data));
  };
  const extensions = [...had.definitions, ...wanted.definitions].filter(({ kind }) => kind === "extension");
  return session
    ? review(session)
    : withScratch(
        extensions.map(({ name }) => name),
        review,
      );
}

function reviewOf({ plan, ...rest }: DialectPlan): Review {
  const { fingerprint: _fingerprint, server: _server, ...told } = plan;
  return { ...told, ...rest, notes: [...(plan.steps.length > 0 ? [ROWS_NOT_ASKED] : []), ...plan.notes] };
}

function schemaOf(design: Design): Schema {
  const compiled = compilation(design);
  requireSound(design, compiled);
  return compiled.schema;
}

/** What the scratch database could not build, as for want of an extension's function, is taken as the design has it. */
function completed(built: Schema, whole: Schema): Schema {
  const joined = <Part>(some: Part[], all: Part[], keyOf: (part: Part) => string): Part[] => {
    const keys = new Set(some.map(keyOf));
    return [...some, ...all.filter((part) => !keys.has(keyOf(part)))];
  };
  const byName = ({ name }: { name: string }): string => name;
  const drawn = new Map(whole.tables.map((table) => [nameKey(table), table]));
  return {
    ...built,
    tables: joined(built.tables, whole.tables, nameKey).map((table) => {
      const { columns, indexes, constraints } = drawn.get(nameKey(table)) ?? table;
      return {
        ...table,
        columns,
        indexes: joined(table.indexes, indexes, byName),
        constraints: joined(table.constraints, constraints, byName),
      };
    }),
    definitions: joined(built.definitions, whole.definitions, definitionKey),
  };
}
