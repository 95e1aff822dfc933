import type { Schema, SchemaDefinition } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { isWord } from "../../../sql/tokens";
import { nameDefinition } from "../../../upgrade/names";
import { namesBetween } from "../../common/plan/alignment";
import { keyOfDefinition, type Step, stepsOf } from "../../common/plan/change";
import type { Unit, Work } from "../../common/plan/engine-sql";
import { folded, namesIn } from "../../common/plan/expressions";
import { byName, type Goal } from "../../common/plan/goal";
import { type Failure, Refused } from "../../common/session";
import { renameStatements } from "../plan/renames";
import { ownedByVirtual, readStored, type Stored, schemaOf } from "../read/schema";
import { Connection } from "./connection";
import { statementOf } from "./replay";

const { name: quote, text } = QUOTE.sqlite;

/** The app may have functions, collations and modules of its own, which are not here. */
export const APPS_OWN = /no such (function|collation|module)/;

/** Lends a database in memory that has this schema and no rows. */
async function withCopy<Result>(
  stored: Stored[],
  use: (copy: Connection, unmade: Map<string, string>) => Promise<Result>,
): Promise<Result> {
  const copy = new Connection(":memory:", ["PRAGMA foreign_keys = OFF"]);
  try {
    const isOwned = ownedByVirtual(stored);
    const rank = ({ type }: Stored): number => ["table", "index", "view", "trigger"].indexOf(type);
    const own = stored.filter(({ table }) => !isOwned(table)).sort((one, other) => rank(one) - rank(other));
    const failures = await copy.attempt(own.map((one) => statementOf(one, own)));
    return await use(
      copy,
      new Map(own.flatMap(({ name }, place) => (failures[place] ? [[name, failures[place]]] : []))),
    );
  } finally {
    await copy.close();
  }
}

/** SQLite rewrites what names a renamed table or column. It is asked how, so that a rebuild can put that text back. */
export async function followRenames(goal: Goal, readLive: () => Promise<Stored[]>): Promise<Goal> {
  const { original, aligned } = goal;
  const statements = renameStatements(original, namesBetween(original, aligned)).flatMap((one) => one.statements);
  if (statements.length === 0) return goal;
  return withCopy(await readLive(), async (copy) => {
    // The rehearsal tells of a rename that fails.
    if ((await copy.attempt(statements)).some(Boolean)) return goal;
    const renamed = schemaOf(await readStored((sql) => copy.run([sql])));
    const [tables, definitions] = [
      byName(renamed.tables),
      new Map(renamed.definitions.map((one) => [keyOfDefinition(one), one])),
    ];
    return {
      ...goal,
      aligned: {
        ...aligned,
        tables: aligned.tables.map((table) => ({
          ...table,
          statement: tables.get(table.name)?.statement ?? table.statement,
        })),
        definitions: aligned.definitions.map((one) => definitions.get(keyOfDefinition(one)) ?? one),
      },
    };
  });
}

/** SQLite makes a view, a trigger or a foreign key without looking at what it names, so each is also tried afterwards. */
export function rehearse(stored: Stored[], work: Work, units: Unit[]): Promise<Failure[]> {
  return withCopy(stored, async (copy, unmade) => {
    const brokenBefore = await faultsOf(copy, work.original, work.aligned);
    for (const { steps, statements } of units) {
      try {
        await copy.run(statements);
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        const step = steps.at(-1);
        if (step?.change.kind === "createDefinition" && APPS_OWN.test(error.message))
          return [
            {
              stepId: step.id,
              message: `"${step.summary}" needs what only your app's SQLite has: ${error.message}. Run its statement from the app.`,
            },
          ];
        const reason = unmade.get(step && "table" in step.change ? step.change.table.name : "") ?? error.message;
        return [
          {
            stepId: step?.id,
            message: `"${step?.summary}" would fail: ${reason}. Correct that in the design, or in the database.`,
          },
        ];
      }
    }
    const columns = new Set(
      [...work.original.tables, ...work.after.tables].flatMap((table) => table.columns.map(({ name }) => folded(name))),
    );
    // Most builds of SQLite take "text" for 'text' where no column has that name. This one does not.
    const isText = ({ message, sql }: Fault): boolean => {
      const name = /^no such column: (.*)/s.exec(message)?.[1];
      return name !== undefined && sql.includes(`"${name}"`) && !columns.has(folded(name));
    };
    return [...(await faultsOf(copy, work.after, work.after))].flatMap(([subject, fault]): Failure[] => {
      const { message } = fault;
      const own = work.steps.find(
        ({ change }) => change.kind === "createDefinition" && nameDefinition(change.definition) === subject,
      );
      const isForApp =
        APPS_OWN.test(message) || isText(fault) || [...unmade.keys()].some((name) => message.includes(name));
      if (!isForApp && !brokenBefore.has(subject))
        return [
          {
            stepId: (own ?? culpritOf(work.steps, message))?.id,
            message: `The ${subject} would not work after this upgrade: ${message}. Change or remove it.`,
          },
        ];
      const threat = own ? undefined : threatTo(work, fault.sql);
      const doubt = `The ${subject} cannot be checked (${message}), and names what this step changes. Change it in the same upgrade, or remove it.`;
      return threat ? [{ stepId: threat.id, message: doubt }] : [];
    });
  });
}

interface Fault {
  message: string;
  /** Of the view or trigger. */
  sql: string;
}

/** A step that takes away a name which this SQL has. */
function threatTo({ steps, original, aligned }: Work, sql: string): Step | undefined {
  const names = namesIn("sqlite", sql);
  const oldNames = new Map(aligned.tables.map(({ name }, place) => [name, original.tables[place]?.name ?? name]));
  return stepsOf(steps, "renameTable", "dropTable", "renameColumn", "dropColumn").find(({ change }) => {
    const column =
      change.kind === "renameColumn" ? [change.from] : change.kind === "dropColumn" ? [change.column.name] : [];
    return [oldNames.get(change.table.name) ?? "", ...column].every((name) => names.has(folded(name)));
  });
}

/** What SQLite says of each view, trigger and table with foreign keys that it cannot use. `named` gives the tables their new names. */
async function faultsOf(copy: Connection, schema: Schema, named: Schema): Promise<Map<string, Fault>> {
  const trials: [subject: string, sql: string, source?: string][] = schema.tables.flatMap(
    ({ name, constraints }, place) =>
      constraints.some(({ kind }) => kind === "foreignKey")
        ? [
            [
              `foreign key of ${named.tables[place]?.name}`,
              `SELECT 1 FROM pragma_foreign_key_check(${text(name)})`,
            ] as [string, string],
          ]
        : [],
  );
  for (const [place, definition] of schema.definitions.entries()) {
    const subject = nameDefinition(named.definitions[place] ?? definition);
    if (definition.kind === "view")
      trials.push([subject, `EXPLAIN SELECT * FROM ${quote(definition.name)}`, definition.sql]);
    if (definition.kind === "trigger")
      trials.push([subject, `EXPLAIN ${await firingOf(copy, definition)}`, definition.sql]);
  }
  const failures = await copy.attempt(trials.map(([, sql]) => sql));
  return new Map(
    trials.flatMap(([subject, , sql = ""], place) =>
      failures[place] ? [[subject, { message: failures[place], sql }]] : [],
    ),
  );
}

/** A statement that would fire the trigger. */
async function firingOf(copy: Connection, { sql, on = "" }: SchemaDefinition): Promise<string> {
  const event = codeTokensIn("sqlite", sql).find((token) => isWord(token, "insert", "update", "delete"))?.value;
  if (event !== "update")
    return event === "insert" ? `INSERT INTO ${quote(on)} DEFAULT VALUES` : `DELETE FROM ${quote(on)}`;
  const columns = await copy.run([`SELECT name FROM pragma_table_info(${text(on)})`]).catch((error: unknown) => {
    if (error instanceof Refused) return [];
    throw error;
  });
  return `UPDATE ${quote(on)} SET ${columns.map(([name]) => `${quote(name ?? "")} = NULL`).join(", ") || "rowid = NULL"}`;
}

function culpritOf(steps: readonly Step[], message: string): Step | undefined {
  const names = namesIn("sqlite", message);
  return steps.findLast(({ change }) => {
    const { name } = "definition" in change ? change.definition : "column" in change ? change.column : change.table;
    return /^(drop|rename)/.test(change.kind) && names.has(folded(name));
  });
}
