import type { Answer, Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import type { Compilation } from "../../../schema/compile";
import type { Column, StoredValue, Table } from "../../../schema/schema";
import { type Dialect, QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { fragmentFault } from "../../../sql/fragment";
import { entryOf } from "../../../upgrade/answer";
import { type Assignment, isNamed, parseAssignments } from "../../../upgrade/choices";
import { carriesOf } from "../../../upgrade/goal/carry";
import { isRequiredBy, storedTypeMoves } from "../../../upgrade/goal/stored-types";
import type { TableBindings } from "../../../upgrade/match/bindings";
import type { Choices } from "../../../upgrade/plan";
import type { RowUpdate } from "./change";
import { renameColumnsIn } from "./expressions";
import type { RowWork } from "./goal";

/** A table as the database has it, the same in the new names, and as it is wanted. */
export interface Pair {
  original: Table;
  live: Table;
  table: Table;
}

/** What the user has said that empty rows get, and how values convert: for this once, or in the design. */
export class Answers {
  private readonly chosen: Record<"using" | "fill", Assignment[]>;
  private readonly used = new Set<Assignment>();

  constructor(
    private readonly dialect: Dialect,
    choices: Choices,
    private readonly stored: Record<string, Answer> = {},
  ) {
    this.chosen = {
      using: parseAssignments("using", choices.using, dialect),
      fill: parseAssignments("fill", choices.fill, dialect),
    };
  }

  /** The conversions and fills of one table, with the fills after the `others` updates of each column. */
  workFor(pair: Pair, others: (column: Column) => RowUpdate[]): RowWork {
    const [conversions, updates] = [new Map<string, string>(), new Map<string, RowUpdate[]>()];
    for (const column of pair.table.columns) {
      const from = pair.live.columns.find(({ name }) => name === column.name);
      const { fill: storedFill, conversion } = entryOf(this.stored, column.origin?.id) ?? {};
      const applies = conversion?.to === column.type && conversion.from === from?.type;
      const using = this.choice("using", pair, column) ?? (applies ? conversion.expression : undefined);
      if (using !== undefined) conversions.set(column.name, this.prepare(using, pair, column));

      const own = others(column);
      const chosenFill = this.choice("fill", pair, column);
      const fill = chosenFill ?? storedFill;
      const check = fill === undefined ? undefined : pair.table.constraints.find((rule) => isRequiredBy(rule, column));
      if (fill !== undefined && !from?.notNull && (column.notNull || check || chosenFill !== undefined)) {
        const where = check?.kind === "check" && !column.notNull ? { where: `NOT (${check.expression})` } : {};
        own.push({ purpose: "fill", value: this.prepare(fill, pair, column), ...where });
      }
      if (own.length > 0) updates.set(column.name, own);
    }
    return { conversions, updates };
  }

  /** A mistyped name must not pass for an answer that was not needed. */
  requireKnownColumns(wanted: Table[]): void {
    const isWanted = ({ left }: Assignment): boolean =>
      wanted.some((table) => table.columns.some(({ name }) => isNamed(left, table, name)));
    const unknown = [...this.chosen.using, ...this.chosen.fill].find((one) => !this.used.has(one) && !isWanted(one));
    if (unknown)
      throw new ModelwrightError(`${unknown.text} matches nothing: the design has no column ${unknown.left}.`);
  }

  /** By the new names, or else by the old ones. */
  private choice(kind: "using" | "fill", pair: Pair, column: Column): string | undefined {
    if (this.chosen[kind].length === 0) return undefined;
    const names = [column.name, ...[...freeRenames(pair)].flatMap(([from, to]) => (to === column.name ? from : []))];
    const all = this.chosen[kind].filter(({ left }) =>
      names.some((name) => isNamed(left, pair.table, name) || isNamed(left, pair.original, name)),
    );
    for (const one of all) this.used.add(one);
    return all.at(-1)?.right;
  }

  private prepare(sql: string, pair: Pair, column: Column): string {
    const fault = fragmentFault(sql, this.dialect);
    if (fault)
      throw new ModelwrightError(
        `The answer for ${pair.table.name}.${column.name} is not one SQL expression: ${fault}.`,
      );
    const renamed = renameColumnsIn(this.dialect, sql, freeRenames(pair));
    return codeTokensIn(this.dialect, sql).length === 1 ? renamed : `(${renamed})`;
  }
}

function renamesOf({ original, live }: Pair): Map<string, string> {
  const pairs = original.columns.map(({ name }, place): [string, string] => [name, live.columns[place]?.name ?? name]);
  return new Map(pairs.filter(([from, to]) => from !== to));
}

/** An answer may use an old name that nothing else has taken. */
function freeRenames(pair: Pair): Map<string, string> {
  return new Map([...renamesOf(pair)].filter(([from]) => !pair.table.columns.some(({ name }) => name === from)));
}

/** The values that the design lets a column hold under an id: the names of models, or the labels of an enum. */
export function storedValuesOf({ storedValues, labels }: Column): StoredValue[] | undefined {
  return storedValues ?? labels?.flatMap(({ origin, name }) => (origin ? { origin, value: name } : []));
}

interface RowContext {
  dialect: Dialect;
  design: Design;
  compiled: Compilation;
  boundTables: Map<string, TableBindings>;
  answers: Answers;
}

/** The row changes of an upgrade: the user's answers, renamed models and labels, and associations that change their storage. */
export function designRows(context: RowContext, pair: Pair): RowWork {
  const { dialect, design, boundTables, answers } = context;
  const { table, live } = pair;
  const carries = carriesOf(context, { table, live, renames: renamesOf(pair) });
  const work = answers.workFor(pair, (column): RowUpdate[] => {
    const [carried, storedValues] = [carries.values.get(column.name), storedValuesOf(column)];
    if (carried) return [{ purpose: "carry", ...carried }];
    if (!storedValues || !live.columns.some(({ name }) => name === column.name)) return [];
    const { pairs, back } = storedTypeMoves(design, boundTables.get(table.origin?.id ?? ""), {
      ...column,
      storedValues,
    });
    return pairs.length === 0 ? [] : [moveOf(dialect, column.name, pairs, back)];
  });
  return { ...work, guards: carries.guards };
}

type Moves = [from: string, to: string][];

/** Turns some texts of a column into others, all at once. */
export function moveOf(dialect: Dialect, column: string, moves: Moves, back: Moves): RowUpdate {
  const { name, text } = QUOTE[dialect];
  return {
    purpose: "move",
    moves,
    back,
    value: `CASE ${name(column)} ${moves.map(([from, to]) => `WHEN ${text(from)} THEN ${text(to)}`).join(" ")} END`,
    where: `${name(column)} IN (${moves.map(([from]) => text(from)).join(", ")})`,
  };
}
