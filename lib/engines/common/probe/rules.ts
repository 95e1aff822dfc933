import { counted } from "../../../design/inflection";
import { placeName } from "../../../schema/place-name";
import { expressionsOf, type Rule, rulesOf } from "../../../schema/rule";
import type { ForeignKey, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { isRequiredBy } from "../../../upgrade/goal/stored-types";
import { nameColumn, nameRule } from "../../../upgrade/names";
import { columnsOfRule } from "../plan/alignment";
import { type Step, stepsOf } from "../plan/change";
import { isUnique } from "../plan/diff-table";
import type { Work } from "../plan/engine-sql";
import { folded } from "../plan/expressions";
import { type Asker, type Rows, rowsThat } from "./asker";
import { isRewritten, newRows } from "./projection";

/** Asks whether the rows will keep each rule that is new, or whose columns get other values. */
export async function probeRules(asker: Asker, work: Work): Promise<void> {
  const { sql, findings } = asker;
  const changed = new Map(work.tables.map((one) => [one.after.name, one]));
  const restored = new Map(
    stepsOf(work.steps, "createTable").flatMap((step) => (step.change.source ? [[step.change.table, step]] : [])),
  );
  /** The step that gives one of these columns other values. */
  const writerOf = (table: string, columns: Set<string>): Step | undefined => {
    const own = changed.get(table);
    const names =
      own?.after.columns
        .filter((one) => columns.has(folded(one.name)) && isRewritten(sql, own, one))
        .map(({ name }) => name) ?? [];
    if (!own || names.length === 0) return undefined;
    const writers = stepsOf(own.steps, "alterColumn", "updateRows", "addColumn").filter(
      (step) => !findings.of(step).isIdle,
    );
    const isGenerated = own.after.columns.some(({ name, generation }) => generation && names.includes(name));
    return writers.find(({ change }) => isGenerated || names.includes(change.column.name));
  };

  for (const table of work.after.tables) {
    for (const rule of rulesOf(table)) {
      const own = changed.get(table.name);
      const addition = stepsOf(own?.steps ?? [], "addRule").find(({ change }) => change.rule === rule);
      const columns = own && columnsOfRule(sql.dialect, rule);
      const step =
        addition ??
        (columns && writerOf(table.name, columns)) ??
        (rule.kind === "foreignKey"
          ? (restored.get(table) ?? writerOf(rule.target.name, new Set(rule.targetColumns.map(folded))))
          : undefined);
      const rows = step && findings.of(step).blockers.length === 0 && newRows(sql, work, table.name);
      if (!step || !rows || ("notEnforced" in rule && rule.notEnforced)) continue;
      const isNumbered = table.columns.some(
        (one) =>
          columns?.has(folded(one.name)) &&
          sql.isCounter(one, table) &&
          !own?.aligned.columns.some(({ name }) => name === one.name),
      );
      const designed = addition?.change.table ?? table;
      if (rule.kind === "foreignKey")
        await probeForeignKey(asker, work, step, rows, rule, !addition && !restored.has(table));
      else if (rule.kind === "check") await probeCheck(asker, step, rows, designed, rule);
      else if (!isNumbered) await probeKeys(asker, step, rows, designed, rule);
    }
  }
}

async function probeCheck(
  asker: Asker,
  step: Step,
  rows: Rows,
  table: Table,
  rule: Rule & { kind: "check" },
): Promise<void> {
  const required = table.columns.find((column) => isRequiredBy(rule, column));
  await asker.forbid(
    { step, rows, where: `NOT (${rule.expression})` },
    (count) =>
      required
        ? `${nameColumn(table, required)} is required, but ${rowsThat(count, "has", "have")} no value. Give a value to fill them with.`
        : `${counted(count, "row")} of ${table.name} would break the ${nameRule(table, rule)}: ${rule.expression}. Correct or delete them first.`,
    required && { kind: "fill", target: placeName(table, required.name), columnId: required.origin?.id },
  );
}

async function probeKeys(asker: Asker, step: Step, rows: Rows, table: Table, rule: Rule): Promise<void> {
  const { name } = QUOTE[asker.sql.dialect];
  const keys =
    rule.kind === "index"
      ? rule.keys
      : "columns" in rule && rule.kind !== "foreignKey"
        ? rule.columns.map((column, place) => ({ column, ...rule.columnOptions?.[place] }))
        : [];
  // MySQL reads the key of a multi-valued index nowhere but in an index.
  if (keys.some((key) => "expression" in key && /\barray\s*\)+$/i.test(key.expression))) return;
  const values = keys.map((key) => {
    const whole = "column" in key ? name(key.column) : `(${key.expression})`;
    const value = key.length ? `LEFT(${whole}, ${key.length})` : whole;
    return key.collation ? `${value} COLLATE ${key.collation}` : value;
  });
  const conditions = [
    ...values.map((value) => `${value} IS NOT NULL`),
    ...(rule.kind === "index" && rule.where ? [`(${rule.where})`] : []),
  ];
  const where = conditions.join(" AND ");
  if (!isUnique(rule)) {
    // An expression can fail on a row.
    if (expressionsOf(rule).length > 0) await asker.count({ step, rows, where });
    return;
  }
  const groups = `SELECT count(*) AS copies FROM ${rows.from} WHERE ${where} GROUP BY ${values.join(", ")} HAVING count(*) > 1`;
  const [[shared, copies] = []] =
    (await asker.ask({ step }, `SELECT count(*), sum(copies) FROM (${groups}) AS shared`)) ?? [];
  if (!Number(shared)) return;
  const place = `${table.name} (${keys.map((key) => ("column" in key ? key.column : key.expression)).join(", ")})`;
  asker.findings.of(step).blockers.push({
    message: `${place} has to be unique, but ${counted(Number(copies), "row")} share ${counted(Number(shared), "value")}. Change or delete the duplicates first.`,
    rows: Number(copies),
  });
}

const PARENT = "modelwright_parent";

/** `isOld`: the key is there already, so the rows that break it today are not the upgrade's doing. */
async function probeForeignKey(
  asker: Asker,
  work: Work,
  step: Step,
  rows: Rows,
  rule: ForeignKey,
  isOld: boolean,
): Promise<void> {
  const { sql } = asker;
  const { name } = QUOTE[sql.dialect];
  const own = rule.columns.map((column) => `${name(rows.table.name)}.${name(column)}`);
  const orphansIn = (state: Work): string => {
    const parent = newRows(sql, state, rule.target.name, PARENT);
    const keys = rule.targetColumns.map((column) => `${PARENT}.${name(column)}`);
    // The parent's collation decides, and SQLite takes that of the left side.
    const childKeys = own.map((column, place) => {
      const target = parent?.table.columns.find((one) => one.name === rule.targetColumns[place]);
      return parent && target && sql.dialect === "sqlite" ? sql.asStored(column, target, parent.table) : column;
    });
    const isMissing = parent
      ? [`((${childKeys.join(", ")}) IN (SELECT ${keys.join(", ")} FROM ${parent.from})) IS NOT TRUE`]
      : [];
    return [...own.map((column) => `${column} IS NOT NULL`), ...isMissing].join(" AND ");
  };
  const question = { step, rows, where: orphansIn(work) };
  if (isOld) {
    const count = await asker.count(question);
    const today: Work = {
      ...work,
      tables: work.tables.map((one) => ({ ...one, after: one.aligned, steps: [], values: new Map() })),
    };
    const before = count && newRows(sql, today, rows.table.name);
    if (!before || count <= ((await asker.count({ step, rows: before, where: orphansIn(today) })) ?? 0)) return;
  }
  await asker.forbid(
    question,
    (count) =>
      `${rows.table.name} (${rule.columns.join(", ")}) ${isOld ? "has" : "gets"} a foreign key to ${rule.target.name}, but ${counted(count, "row")} would point at nothing there. Correct or delete them first.`,
  );
}
