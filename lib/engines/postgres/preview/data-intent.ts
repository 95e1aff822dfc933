import { nameStep, targetOf, type Waypoint } from "../../../design/data";
import { definitionKey } from "../../../design/definition";
import type { Design } from "../../../design/design";
import type { Compilation } from "../../../schema/compile";
import { referenceRowsOf } from "../../../schema/data/reference-rows";
import { type Column, findByName, nameKey, qualifiedName, type Schema, type Table } from "../../../schema/schema";
import { namesIn } from "../../../sql/data-statements";
import { quoteName, quoteText } from "../../../sql/quote";
import { entryOf } from "../../../upgrade/answer";
import { type RowsInStep, recordsAfter, rowsInStep } from "../../../upgrade/data/kept-in-step";
import type { KnownStep } from "../../../upgrade/data/known-steps";
import type { Route } from "../../../upgrade/data/route";
import { Stop } from "../../../upgrade/data/stop";
import type { RowsRecord } from "../../../upgrade/data-record";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Blocker, Choices } from "../../../upgrade/plan";
import type { Intent } from "../journal/intent";
import type { Planned } from "../plan";
import { asValueOf } from "../plan/goal/answers";
import { referenceChanges, runSql } from "../plan/goal/data";
import { plainGoal, type RowUpdate, type RowWork } from "../plan/goal/goal";
import { Alignment } from "../plan/live/alignment";
import { relabel } from "../plan/parts/labels";
import type { Step } from "../plan/steps/step";

export interface DataContext {
  design: Design;
  compiled: Compilation;
  choices: Choices & { withoutRows?: boolean };
  bindings: Bindings;
  /** Only a design with data steps or answers has one. */
  route?: Route;
}

/** Adds the reference rows and the due data steps to the intent of an upgrade. */
export function withData(intent: Intent, context: DataContext): Intent {
  const { compiled, choices, bindings, route } = context;
  const sets = new Map(referenceRowsOf(compiled).map(({ table, set }) => [table.origin?.id, set]));
  if (!route && sets.size === 0 && !bindings.data) return intent;
  const { wanted, alignment } = intent.goal;
  const schemas = [wanted, alignment.schema];
  const rows = inStep(
    context,
    wanted.tables.map((table) => ({ table, set: sets.get(table.origin?.id) })),
  );
  const due = choices.only ? [] : (route?.due ?? []);
  const data = [
    ...changesOf(context, rows, schemas),
    ...due.flatMap((step) => (step.kind === "sql" ? runSql(step, route?.doubtAbout(step), schemas) : [])),
  ];
  return {
    ...intent,
    goal: { ...intent.goal, data },
    notes: [...intent.notes, ...(route?.notes ?? [])],
    blockers: limitBlockers(context),
    bindingsAfter(planned, done, after) {
      const waiting = planned.steps.filter((step) => !done.has(step));
      const hasRun = (step: KnownStep): boolean =>
        !waiting.some(({ change }) =>
          step.kind === "sql"
            ? change.kind === "runSql" && change.step.id === step.id
            : "column" in change && change.column.origin?.id === targetOf(step).column?.columnId,
        );
      const steps = route && !choices.only ? route.stepsAfter(hasRun) : (bindings.data?.steps ?? []);
      return {
        ...intent.bindingsAfter(planned, done, after),
        data: { steps, rows: rowsAfter(bindings, rows, planned, waiting) },
      };
    },
  };
}

/** The intent of one leg of an upgrade: it brings the tables to a step's waypoint, and runs the step there. */
export function stopIntent(context: DataContext, route: Route, step: KnownStep, live: Schema): Intent {
  const { design, compiled, choices, bindings } = context;
  // A conversion starts from the type that it was written for, so the column is first brought to that.
  const isEarly = step.kind === "conversion" && route.liveTargetOf(step)?.type !== step.from;
  const waypoint = isEarly ? withTargetType(step.waypoint, step.from) : step.waypoint;
  const stop = new Stop(step, waypoint, route.identity, live);
  const alignment = new Alignment(live, stop.renames);
  const wanted = {
    ...stop.wanted(alignment.schema, compiled.schema),
    definitions: missingDefinitions(compiled.schema, live, step),
  };
  const schemas = [wanted, alignment.schema];
  const work = new Map<string, RowWork>();
  for (const [place, shape] of waypoint.tables.entries()) {
    const table = wanted.tables[place] as Table;
    const [conversions, updates] = [new Map(), new Map<string, RowUpdate[]>()];
    for (const [at, had] of shape.columns.entries()) {
      const column = table.columns.find(({ name }) => name === had.name) as Column;
      const [name, typed] = [quoteName(had.name), (sql: string): string => asValueOf(column, sql, schemas)];
      const moves = stop.moves(bindings, shape, had);
      const where = `${name}::text IN (${moves.map(([from]) => quoteText(from)).join(", ")})`;
      const back = moves.map(([from, to]): [string, string] => [to, from]);
      if (moves.length > 0)
        updates.set(had.name, [{ purpose: "move", moves, back, where, value: typed(relabel(`${name}::text`, moves)) }]);
      if (place > 0 || at > 0) continue;
      if (step.kind === "conversion" && !isEarly)
        conversions.set(had.name, { using: typed(step.sql), source: "answer" });
      if (step.kind === "fill")
        updates.set(had.name, [
          {
            purpose: "fill",
            value: typed(step.sql),
            where: `${name} IS NULL${step.where ? ` AND ${step.where}` : ""}`,
          },
        ]);
    }
    work.set(nameKey(table), { conversions, updates });
  }
  // Rows that the design has lost since are removed at the end, with the other removals.
  const rows = inStep(
    context,
    wanted.tables.map((table, place) => ({ table, set: waypoint.tables[place]?.rows })),
  ).filter(({ set }) => set);
  const data = [
    ...changesOf(
      context,
      rows.map((one) => ({ ...one, lost: [] })),
      schemas,
    ),
    ...(step.kind === "sql" ? [runSql(step, route.doubtAbout(step), schemas)] : []),
  ];
  const isEmpty = live.tables.length + live.enums.length === 0;
  const expanding = `--expand cannot serve this database. It is still to have ${nameStep(step)}, on tables that have changed since. Upgrade it without --expand, or first to the release that brought that.`;
  return {
    name: design.name,
    design,
    stop: { name: nameStep(step), key: `${isEarly ? "before" : "at"} ${step.id}: `, isEmpty },
    goal: { ...plainGoal(live, wanted), alignment, renames: stop.renames, rows: work, data },
    doubts: route.identity.doubts,
    notes: route.notes,
    blockers: [...limitBlockers(context), ...(choices.expand && !isEmpty ? [{ message: expanding }] : [])],
    bindingsAfter: () => ({
      ...stop.bindingsAfter(bindings),
      data: {
        steps: route.stepsAfter((one) => one === step && !isEarly),
        rows: [
          ...(bindings.data?.rows ?? []).filter((record) => !rows.some(({ records }) => records.includes(record))),
          ...rows.flatMap((one) => recordsAfter(one, true, false)),
        ],
      },
    }),
    goalAfter: (after) => plainGoal(after, wanted),
  };
}

function inStep({ design, bindings }: DataContext, tables: Parameters<typeof rowsInStep>[0]): RowsInStep[] {
  return rowsInStep(tables, bindings.data?.rows ?? [], (id) => entryOf(design.formerNames, id) ?? []);
}

/** Where no rows can be asked, only the journal tells that they are in step. */
function changesOf(
  { choices }: DataContext,
  rows: RowsInStep[],
  schemas: Schema[],
): NonNullable<Intent["goal"]["data"]> {
  return rows.flatMap((one) =>
    referenceChanges(choices.withoutRows && one.isUnchanged ? { ...one, set: undefined } : one, schemas),
  );
}

function rowsAfter({ data }: Bindings, rows: RowsInStep[], planned: Planned, waiting: Step[]): RowsRecord[] {
  const waits = (kind: string, { table }: RowsInStep): boolean =>
    waiting.some(({ change }) => change.kind === kind && "table" in change && nameKey(change.table) === nameKey(table));
  // Another design may share the database.
  const others = (data?.rows ?? []).filter(
    (record) =>
      !rows.some(({ records }) => records.includes(record)) &&
      planned.original.tables.some(({ schema, name }) => [name, `${schema}.${name}`].includes(record.table)),
  );
  return [...others, ...rows.flatMap((one) => recordsAfter(one, !waits("putRows", one), !waits("removeRows", one)))];
}

/** An upgrade of some models could drop what a step is still to read. */
function limitBlockers({ choices, route }: DataContext): Blocker[] {
  const step = choices.only && (route?.stop ?? route?.due.find(({ kind }) => kind === "sql"));
  return step
    ? [{ message: `This database is still to have ${nameStep(step)}. Upgrade all models, without --only.` }]
    : [];
}

function withTargetType({ tables: [table, ...others], ...rest }: Waypoint, type: string): Waypoint {
  const [target, ...columns] = table?.columns ?? [];
  if (!table || !target) return { ...rest, tables: others };
  return {
    ...rest,
    tables: [{ ...table, rows: undefined, columns: [{ ...target, type, default: undefined }, ...columns] }, ...others],
  };
}

/** A waypoint holds no definitions, so what its SQL and types name is made as the design has it now. */
function missingDefinitions(
  { definitions }: Schema,
  live: Schema,
  { sql, waypoint }: KnownStep,
): Schema["definitions"] {
  const has = new Set(live.definitions.map(definitionKey));
  const columns = waypoint.tables.flatMap((table) => table.columns);
  const homes = [...waypoint.tables, ...(waypoint.enums ?? [])].map((part) => quoteName(qualifiedName(part).schema));
  const names = namesIn([sql, ...homes, ...columns.flatMap((one) => [one.type, one.default, one.computed])].join("; "));
  return definitions.filter(
    (one) =>
      !one.external &&
      !has.has(definitionKey(one)) &&
      !findByName(live.tables, qualifiedName(one)) &&
      (one.kind === "extension" || (one.on === undefined && names.has(one.name))),
  );
}
