import type { Answer } from "../../../../design/design";
import { ModelwrightError } from "../../../../design/error";
import { type Column, nameKey, type Schema } from "../../../../schema/schema";
import { bracketed, fragmentFault } from "../../../../sql/fragment";
import { renameColumns } from "../../../../sql/mentions";
import { codeTokens } from "../../../../sql/tokens";
import { entryOf } from "../../../../upgrade/answer";
import { type Assignment, isNamed, parseAssignments } from "../../../../upgrade/choices";
import type { Renames } from "../../../../upgrade/match/renames";
import { columnPath } from "../../../../upgrade/names";
import type { Choices } from "../../../../upgrade/plan";
import type { TablePair } from "../live/pairs";
import { originalOf } from "../live/pairs";
import { castTarget } from "../parts/types";

/** What the user has said that empty rows get, and how values convert: for this once, or in the design. */
export class Answers {
  private readonly using: Assignment[];
  private readonly fills: Assignment[];
  readonly isEmpty: boolean;

  constructor(
    choices: Choices,
    private readonly stored: Record<string, Answer> = {},
  ) {
    this.using = parseAssignments("using", choices.using);
    this.fills = parseAssignments("fill", choices.fill);
    this.isEmpty = this.using.length + this.fills.length + Object.keys(stored).length === 0;
  }

  /** `isChosen` tells one that is given for this once. */
  fill(pair: TablePair, column: Column): { sql: string; isChosen: boolean } | undefined {
    const chosen = findChoice(this.fills, pair, column);
    const sql = chosen ?? entryOf(this.stored, column.origin?.id)?.fill;
    return sql === undefined ? undefined : { sql: prepare(sql, pair, column), isChosen: chosen !== undefined };
  }

  conversion(pair: TablePair, column: Column): string | undefined {
    const stored = entryOf(this.stored, column.origin?.id)?.conversion;
    const applies = stored?.to === column.type && stored.from === originalOf(pair, column)?.type;
    const sql = findChoice(this.using, pair, column) ?? (applies ? stored.expression : undefined);
    return sql === undefined ? undefined : prepare(sql, pair, column);
  }

  /** A mistyped name must not pass for an answer that was not needed. */
  requireKnownColumns(wanted: Schema, renames: Renames): void {
    for (const { text, left } of [...this.using, ...this.fills]) {
      const isKnown = wanted.tables.some((table) => {
        const former = renames.tables.find(({ to }) => nameKey(to) === nameKey(table))?.from ?? table;
        const formerColumns = renames.columns
          .filter(({ owner }) => nameKey(owner) === nameKey(former))
          .map(({ from }) => from);
        const names = [...table.columns.map(({ name }) => name), ...formerColumns];
        return names.some((name) => isNamed(left, table, name) || isNamed(left, former, name));
      });
      if (!isKnown) throw new ModelwrightError(`${text} matches nothing: the design has no column ${left}.`);
    }
  }
}

/** The cast stops short of the size, so that what is too long is refused and not cut. */
export function asValueOf(column: Column, sql: string, schemas: Schema[]): string {
  const tokens = codeTokens(sql);
  const isConstant = tokens.length === 1 && (tokens[0]?.kind === "string" || tokens[0]?.value === "null");
  return isConstant ? sql : `${tokens.length === 1 ? sql : bracketed(sql)}::${castTarget(column.type, schemas)}`;
}

/** By the new names, or else by the old ones. */
function findChoice(choices: Assignment[], pair: TablePair, column: Column): string | undefined {
  if (choices.length === 0) return undefined;
  const former = originalOf(pair, column)?.name;
  const isReused = pair.table.columns.some(({ name }) => name === former);
  const names = former === undefined || isReused ? [column.name] : [column.name, former];
  return choices.findLast(({ left }) =>
    names.some((name) => isNamed(left, pair.table, name) || isNamed(left, pair.original, name)),
  )?.right;
}

/** The expression runs after the renames, but may use an old name that nothing else has taken. */
function prepare(sql: string, pair: TablePair, column: Column): string {
  const fault = fragmentFault(sql);
  if (fault)
    throw new ModelwrightError(`The answer for ${columnPath(pair.table, column)} is not one SQL expression: ${fault}.`);
  const renames = [...pair.alignment.columnRenames(pair.original)];
  return renameColumns(sql, new Map(renames.filter(([from]) => !pair.table.columns.some(({ name }) => name === from))));
}
