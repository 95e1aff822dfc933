import { commonType, parseType } from "../../../design/field-type";
import { columnsOf, type Rule, rulesOf } from "../../../schema/rule";
import { type Column, nameKey, type Table } from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { mentionedNames } from "../../../sql/mentions";
import { quoteName } from "../../../sql/quote";
import { codeTokens, isSymbol, isWord } from "../../../sql/tokens";
import type { TableWork } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { relationsOf } from "../plan/live/relations";
import { domainOf } from "../plan/parts/domain";
import { rewrites } from "../plan/parts/types";
import { isRestriction, type Retype } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import type { Probing } from "./finding";

/**
 * Whether a step reads or rewrites every row of its own table. Where that depends on types, defaults or the server's
 * version, the change is tried on an empty temporary table. Only where that cannot be done is it guessed, for the worse.
 */
export async function workOf(probing: Probing, step: Step): Promise<TableWork | undefined> {
  const { change } = step;
  if (change.kind === "moveRows") return "scan";
  if (change.kind === "retype" && change.standIn) return "rewrite";
  if ("table" in change && !probing.planned.pairs.has(nameKey(change.table))) return undefined;
  switch (change.kind) {
    case "retype":
      return retypeWork(probing, step, change);
    case "addColumn":
      return additionWork(probing, change.table, change.column);
    case "setNotNull": {
      // A check can prove that there is no NULL.
      const checks = rulesUnder(probing.planned, step, change).filter(({ kind }) => kind === "check");
      const clause = `ALTER COLUMN ${quoteName(change.column.name)} SET NOT NULL`;
      return checks.length > 0 ? tryOut(probing, change.table, checks, clause, "scan") : "scan";
    }
    case "alterTable":
      return change.setting === "unlogged" ? "rewrite" : undefined;
    case "alterDefinition":
      if (change.alterations.some(({ kind }) => kind === "logging")) return "rewrite";
      return change.alterations.some(
        (one) => isRestriction(one) || one.kind === "attach" || one.kind === "validateCheck",
      )
        ? "scan"
        : undefined;
    case "createDefinition": {
      const { kind, sql } = change.definition;
      const isSkipped = isWord(codeTokens(sql).at(-1), "valid");
      return kind === "index" || (kind === "constraint" && !isSkipped) ? "scan" : undefined;
    }
    case "addRule":
      return change.onlyWith || "notValid" in change.rule || "notEnforced" in change.rule ? undefined : "scan";
    case "setGeneration":
      return change.column.generation && change.column.generation.kind !== change.from?.kind ? "scan" : undefined;
    case "setDefault":
      return change.starts && "scan";
    case "validateRule":
    case "updateRows":
      return "scan";
    default:
      return undefined;
  }
}

async function tryOut(
  { planned, asker }: Probing,
  table: Table,
  rules: Rule[],
  clause: string,
  guess: TableWork | undefined,
): Promise<TableWork | undefined> {
  const live = planned.pairs.get(nameKey(table))?.live ?? table;
  const { value = guess } = await asker.read(planned.samples.trial(live, rules, clause));
  return value === "scan" || value === "rewrite" ? value : undefined;
}

/** The indexes and checks on a column that are still there when the step runs. */
function rulesUnder({ pairs }: Planned, { needs }: Step, { table, column }: { table: Table; column: Column }): Rule[] {
  const isDropped = ({ name }: Rule): boolean =>
    needs.some(({ change }) => change.kind === "dropRule" && change.table === table && change.rule.name === name);
  return rulesOf(pairs.get(nameKey(table))?.live ?? table).filter(
    (rule) => rule.kind !== "foreignKey" && columnsOf(rule).includes(column.name) && !isDropped(rule),
  );
}

async function retypeWork(probing: Probing, step: Step, change: Retype): Promise<TableWork | undefined> {
  const { planned } = probing;
  const { table, column, from, using } = change;
  const rules = rulesUnder(planned, step, change);
  const conversion = using === undefined ? "" : ` USING ${planned.samples.sql(using)}`;
  const clause = `ALTER COLUMN ${quoteName(column.name)} TYPE ${planned.samples.typeClause(column)}${conversion}`;
  const isRewrite = change.source !== undefined || rewrites(from.type, column.type);
  const guess = isRewrite ? "rewrite" : rules.length > 0 ? "scan" : undefined;
  const work = await tryOut(probing, table, rules, clause, guess);
  // The indexes of a partitioned table are built anew whatever the type, and the trial knows none of a child's own rules.
  return work ?? ((table.partitionBy && rules.length > 0) || hasRulesBelow(planned, change) ? "scan" : undefined);
}

function hasRulesBelow(planned: Planned, { table, column }: Retype): boolean {
  const all = relationsOf(planned);
  return all
    .withDescendants(all.find(table))
    .slice(1)
    .some((child) => all.rulesOn(child, column).length > 0);
}

function additionWork(
  probing: Probing,
  table: Table,
  column: Column,
): Promise<TableWork | undefined> | TableWork | undefined {
  const { planned, asker } = probing;
  const { generation, notNull, type, default: given } = column;
  if (generation) return generation.kind === "expression" && generation.virtual ? notNull && "scan" : "rewrite";
  if (isRestricted(type, planned)) return "rewrite";
  const unserved = given === undefined && notNull ? "scan" : undefined;
  if (given === undefined && commonType(parseType(type).name)) return unserved;
  // The trial would call a function as it is now, and not as the upgrade leaves it.
  if (callsNewVolatile(planned, given ?? "")) return "rewrite";
  const value = given === undefined ? "" : ` DEFAULT ${bracketed(planned.samples.sql(given))}`;
  const clause = `ADD modelwright_value ${planned.samples.typeClause(column)}${value}${notNull ? " NOT NULL" : ""}`;
  const mayBeVolatile = asker.volatileCalls(given ?? "").length > 0 || callsNewExtension(planned, given ?? "");
  return tryOut(probing, table, [], clause, mayBeVolatile ? "rewrite" : unserved);
}

/** Whether it is a domain with a condition, which may get it only in this upgrade. */
function isRestricted(type: string, planned: Planned, seen: string[] = []): boolean {
  const domain = domainOf(type, [planned.wanted, planned.original]);
  if (!domain || seen.includes(type)) return false;
  return domain.notNull || domain.isChecked || isRestricted(domain.base, planned, [...seen, type]);
}

function callsNewVolatile({ steps }: Planned, sql: string): boolean {
  const names = mentionedNames(sql);
  return steps.some(
    ({ change }) =>
      change.kind === "createDefinition" &&
      change.definition.kind === "function" &&
      names.has(change.definition.name) &&
      !codeTokens(change.definition.sql).some((token) => isWord(token, "immutable", "stable")),
  );
}

/** Nothing tells what an extension's functions are like until it is installed. */
function callsNewExtension({ steps, wanted }: Planned, sql: string): boolean {
  const tokens = codeTokens(sql);
  const isOwn = (name = ""): boolean => wanted.definitions.some((one) => one.kind === "function" && one.name === name);
  return (
    tokens.some((token, place) => isSymbol(token, "(") && place > 0 && !isOwn(tokens[place - 1]?.value)) &&
    steps.some(({ change }) => change.kind === "createDefinition" && change.definition.kind === "extension")
  );
}
