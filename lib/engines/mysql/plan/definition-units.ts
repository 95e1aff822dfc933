import type { SchemaDefinition } from "../../../schema/schema";
import type { Hazard } from "../../../upgrade/plan";
import { type ChangeOf, keyOfDefinition, type Step, stepsOf } from "../../common/plan/change";
import type { Unit, Work } from "../../common/plan/engine-sql";
import { definitionParts } from "./canonical";
import { quoteName, quoteText } from "./clauses";
import { OUR_MODE, type ServerFacts } from "./server-facts";

/** Under these the same SQL would be read in another way. */
const READING_MODES =
  /^(ANSI|ANSI_QUOTES|NO_BACKSLASH_ESCAPES|PIPES_AS_CONCAT|IGNORE_SPACE|ORACLE|MSSQL|DB2|POSTGRESQL|MAXDB)$/;

/** `old` is the one that it replaces, whose definer it keeps where this user may name one. */
function creationOf(
  facts: ServerFacts,
  definition: SchemaDefinition,
  old?: SchemaDefinition,
  replaces = false,
): string[] {
  const { definer, sqlMode } = old?.madeAs ?? definition.madeAs ?? {};
  const isOthers = definer !== undefined && definer !== facts.user && facts.maySetDefiner;
  const sql = (definitionParts(definition)?.definition.sql ?? definition.sql).replace(
    /^CREATE (ALGORITHM=\w+ )?/,
    (_, algorithm = "") =>
      `CREATE ${replaces ? "OR REPLACE " : ""}${algorithm}${isOthers ? `DEFINER=${definer} ` : ""}`,
  );
  if (definition.kind === "view") return [sql];
  // A stored program runs for ever under the mode that it was made in, so that is the apps' and not ours.
  const modes =
    definition.madeAs?.sqlMode ??
    (sqlMode ?? facts.sqlMode)
      .split(",")
      .filter((mode) => !READING_MODES.test(mode))
      .join();
  return [`SET SESSION sql_mode = ${quoteText(modes)}`, sql, OUR_MODE];
}

const dropSql = ({ kind, name }: SchemaDefinition): string => `DROP ${kind.toUpperCase()} ${quoteName(name)}`;

/** The units before and after those of the tables. What is replaced stays until its successor is made. */
export function definitionUnits(facts: ServerFacts, work: Work): Record<"first" | "last", Unit[]> {
  const rewritten = new Set(
    work.tables.flatMap(({ after, values, steps }) =>
      values.size > 0 && stepsOf(steps, "renameColumn").length > 0 ? after.name : [],
    ),
  );
  const staying = new Set([...work.after.tables.map(({ name }) => name)]);
  const [first, replaced]: [Unit[], Map<string, Step<ChangeOf<"dropDefinition">>>] = [[], new Map()];
  for (const step of stepsOf(work.steps, "dropDefinition")) {
    const { definition, isReplaced } = step.change;
    // A trigger in the old names would fail under the UPDATE that comes between, and one cannot move to another table.
    const successor = work.after.definitions.find((one) => keyOfDefinition(one) === keyOfDefinition(definition));
    const { on } = definition;
    const goesFirst = on !== undefined && (rewritten.has(on) || !staying.has(on) || successor?.on !== on);
    if (isReplaced && !goesFirst) replaced.set(keyOfDefinition(definition), step);
    else first.push({ steps: [step], statements: [dropSql(definition)] });
  }
  const last = stepsOf(work.steps, "createDefinition").map((step): Unit => {
    const { definition } = step.change;
    const drop = replaced.get(keyOfDefinition(definition));
    const old = work.aligned.definitions.find((one) => keyOfDefinition(one) === keyOfDefinition(definition));
    const hazards = definerHazards(facts, old);
    if (!drop || !old) return { steps: [step], statements: creationOf(facts, definition, old), hazards };
    const recovery = definition.kind === "view" ? [] : creationOf(facts, old);
    const statements =
      definition.kind === "view"
        ? creationOf(facts, definition, old, true)
        : [dropSql(old), ...creationOf(facts, definition, old)];
    const locked =
      definition.on === undefined
        ? statements
        : [`LOCK TABLES ${quoteName(definition.on)} WRITE`, ...statements, "UNLOCK TABLES"];
    return { steps: [drop, step], statements: locked, hazards, recovery };
  });
  return { first, last };
}

function definerHazards({ user, maySetDefiner }: ServerFacts, old: SchemaDefinition | undefined): Hazard[] {
  const definer = old?.madeAs?.definer;
  if (definer === undefined || definer === user || maySetDefiner) return [];
  return [{ kind: "access", message: `Its definer was ${definer}, whom this user may not name. It will be ${user}.` }];
}
