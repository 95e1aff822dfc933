import { counted } from "../../../design/inflection";
import type { Rule } from "../../../schema/rule";
import { columnsOf } from "../../../schema/rule";
import { displayName, type ForeignKey, type Table } from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { quoteName } from "../../../sql/quote";
import { isRequiredBy } from "../../../upgrade/goal/stored-types";
import { nameColumn, ruleWords } from "../../../upgrade/names";
import type { Step } from "../plan/steps/step";
import { readExclusion } from "./exclusion";
import { type Finding, fillWayOut, notChecked, noteFailure, type Probing, refuseRows, rowsThat } from "./finding";
import { ROW_KEY } from "./projection";

/** Asks which rows would break a rule. Without `before`, the rows are those at the end of the plan. */
export async function probeRule(
  probing: Probing,
  finding: Finding,
  table: Table,
  rule: Rule,
  before?: Step,
): Promise<void> {
  const { projection, planned } = probing;
  const isSkipped = ("notValid" in rule && rule.notValid) || ("notEnforced" in rule && rule.notEnforced);
  if (isSkipped || !projection.has(table)) return;
  const columns = table.columns.filter(({ name }) => columnsOf(rule).includes(name));
  const [only] = columns;
  const place =
    only && columns.length === 1
      ? nameColumn(table, only)
      : `${displayName(table)} (${columns.map(({ name }) => name).join(", ")})`;
  const ask: Question = {
    probing,
    finding,
    place,
    subject: `The ${ruleWords(rule)} ${rule.name} on ${place}`,
    rows: (alias) =>
      projection.rows(table, columnsOf(rule), { before, only: rule.kind !== "check" || rule.noInherit, alias }),
  };
  if (("withoutOverlaps" in rule && rule.withoutOverlaps) || ("period" in rule && rule.period)) {
    notChecked(finding, "whether the rows meet it", { kind: "unchecked", reason: "it is over periods of time" });
    return;
  }
  const sql = (text: string): string => bracketed(planned.samples.sql(text));
  switch (rule.kind) {
    case "primaryKey":
    case "unique":
      return probeDuplicates(ask, rule.columns.map(quoteName), rule.nullsNotDistinct === true);
    case "index": {
      const keys = rule.keys.map(
        (key) =>
          `${"column" in key ? quoteName(key.column) : sql(key.expression)}${key.collation ? ` COLLATE ${key.collation}` : ""}`,
      );
      const where = rule.where && sql(rule.where);
      if (rule.unique) return probeDuplicates(ask, keys, rule.nullsNotDistinct === true, where);
      if (rule.keys.every((key) => "column" in key)) return;
      const { failure } = await probing.asker.count(
        `SELECT sum(num_nulls(${keys.join(", ")})) FROM ${ask.rows()} WHERE ${where ?? "true"}`,
      );
      if (failure) noteFailure(finding, failure, "whether it can be computed for every row", ask.subject);
      return;
    }
    case "foreignKey":
      return probeOrphans(ask, rule, before);
    case "exclusion":
      return probeConflicts(ask, planned.samples.sql(rule.definition));
    case "check": {
      const required = table.columns.find((column) => isRequiredBy(rule, column));
      return refuseRows(probing, finding, `${ask.rows()} WHERE NOT ${sql(rule.expression)}`, {
        question: "whether every row passes the check",
        subject: ask.subject,
        message: (rows) =>
          required
            ? `${nameColumn(table, required)} becomes required, but ${rowsThat(rows, "has", "have")} none. Give a value to fill them with.`
            : `${ask.subject} refuses ${counted(rows, "row")}. Correct or delete them first, or add the check as not valid.`,
        wayOut: required && fillWayOut(table, required),
      });
    }
  }
}

interface Question {
  probing: Probing;
  finding: Finding;
  /** The table and columns, for a message. */
  place: string;
  subject: string;
  rows(alias?: string): string;
}

async function probeDuplicates(
  { probing, finding, place, subject, rows }: Question,
  keys: string[],
  countsNulls: boolean,
  where?: string,
): Promise<void> {
  const conditions = [where ?? "true", ...(countsNulls ? [] : [`num_nulls(${keys.join(", ")}) = 0`])];
  const { value, failure } = await probing.asker.rows<{ rows: string; groups: string; key: string | null }>(
    `SELECT (sum(size) OVER ())::text AS rows, (count(*) OVER ())::text AS groups, key
     FROM (SELECT count(*) AS size, min(${ROW_KEY}) || ' and ' || max(${ROW_KEY}) AS key FROM ${rows()}
       WHERE ${conditions.join(" AND ")} GROUP BY ${keys.join(", ")} HAVING count(*) > 1) shared LIMIT 3`,
  );
  if (failure) noteFailure(finding, failure, "whether there are duplicates", subject);
  const [first] = value ?? [];
  if (!first) return;
  finding.blockers.push({
    message: `${place} has to be unique, but ${counted(Number(first.rows), "row")} share ${counted(Number(first.groups), "value")}. Change or delete the duplicates first.`,
    rows: Number(first.rows),
    keys: value?.flatMap(({ key }) => key ?? []),
  });
}

function probeOrphans(
  { probing, finding, place, subject, rows }: Question,
  key: ForeignKey,
  before: Step | undefined,
): Promise<void> {
  const { projection } = probing;
  const own = key.columns.map((name) => `child.${quoteName(name)}`);
  const parents = projection.rows(key.target, key.targetColumns, { before, only: true, alias: "parent" });
  const joined = key.targetColumns.map((name, at) => `parent.${quoteName(name)} = ${own[at]}`).join(" AND ");
  const points = key.matchFull
    ? `num_nonnulls(${own.join(", ")}) > 0`
    : own.map((name) => `${name} IS NOT NULL`).join(" AND ");
  const isOrphan = projection.has(key.target) ? ` AND NOT EXISTS (SELECT FROM ${parents} WHERE ${joined})` : "";
  const target = displayName(key.target);
  return refuseRows(probing, finding, `${rows("child")} WHERE ${points}${isOrphan}`, {
    question: `whether every row points at one of ${target}`,
    subject,
    message: (count) =>
      `${place} gets a foreign key to ${target}, but ${rowsThat(count, "points", "point")} at nothing there. Correct or delete them first, or add the key as not valid.`,
  });
}

async function probeConflicts({ probing, finding, subject, rows }: Question, definition: string): Promise<void> {
  const question = "whether any rows conflict";
  const exclusion = readExclusion(definition);
  if (!exclusion) {
    notChecked(finding, question, { kind: "unchecked", reason: "its elements have options that a query cannot have" });
    return;
  }
  const values = exclusion.elements.map(({ value }, place) => `${value} AS value_${place}`);
  const numbered = `SELECT ${ROW_KEY}, row_number() OVER () AS place, ${values.join(", ")} FROM ${rows()} WHERE ${exclusion.where}`;
  const conflict = exclusion.elements.map(
    ({ operator }, place) => `one.value_${place} ${operator} other.value_${place}`,
  );
  const source = `(WITH candidate AS MATERIALIZED (${numbered}) SELECT ${ROW_KEY} FROM candidate one
    WHERE EXISTS (SELECT FROM candidate other WHERE one.place <> other.place AND ${conflict.join(" AND ")})) conflicting`;
  await refuseRows(probing, finding, source, {
    question,
    subject,
    message: (count) =>
      `${subject} refuses ${counted(count, "row")} that conflict with each other. Change or delete them first.`,
  });
}
