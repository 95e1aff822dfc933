import { codeTokensIn } from "../../../sql/dialect-tokens";
import { applyEdits, type TextEdit } from "../../../sql/text-edits";
import { isIdentifier, isSymbol, isWord } from "../../../sql/tokens";
import type { Hazard } from "../../../upgrade/plan";
import type { Step } from "../../common/plan/change";
import type { Unit } from "../../common/plan/engine-sql";
import { type Cost, worst } from "./algorithm";
import type { Alter } from "./alter";
import { quoteName } from "./clauses";

export const [KEY_CHECKS_OFF, KEY_CHECKS_ON] = ["SET foreign_key_checks = 0", "SET foreign_key_checks = 1"];
/** The subquery gives a second row, and so an error, if any row meets a condition. */
export const GUARD = "SET @modelwright_guard = (SELECT 1 UNION ALL SELECT 1 FROM";

const WAYS: Record<Cost, (tables: string) => Hazard> = {
  instant: (tables) => ({ kind: "note", message: `Instant: no row of ${tables} is read or written.` }),
  inPlace: (tables) => ({ kind: "note", message: `In place: ${tables} can be read and written meanwhile.` }),
  rebuild: (tables) => ({
    kind: "rewrite",
    message: `In place: rebuilds ${tables}, which can be read and written meanwhile.`,
  }),
  blocking: (tables) => ({ kind: "lock", message: `In place: writers of ${tables} wait until it is done.` }),
  copy: (tables) => ({
    kind: "rewrite",
    message: `A copy: every row of ${tables} is written anew, and writers wait until it is done.`,
  }),
};

/** The statements of one unit, with what they take. */
export class Statements {
  private readonly all: string[] = [];
  private readonly costs = new Map<string, Cost>();
  private readonly locks: string[] = [];
  readonly hazards: Hazard[] = [];

  /** `locked` are the tables that nobody else may use from the first statement to the last. */
  constructor(private readonly locked: string[] = []) {}

  get isEmpty(): boolean {
    return this.all.length === 0;
  }

  add(...statements: string[]): this {
    this.all.push(...statements);
    return this;
  }

  alter(table: string, alter: Alter | undefined): this {
    if (!alter) return this;
    this.costs.set(table, worst(alter.cost, this.costs.get(table) ?? "instant"));
    return alter.skipsKeyChecks ? this.add(KEY_CHECKS_OFF, alter.sql, KEY_CHECKS_ON) : this.add(alter.sql);
  }

  /** Under LOCK TABLES each mention of a table in a subquery needs a lock under a name of its own. */
  readable(sql: string, isTable: (name: string) => boolean): string {
    if (this.locked.length === 0) return sql;
    const tokens = codeTokensIn("mysql", sql);
    const edits = tokens.flatMap((token, place): TextEdit[] => {
      const [before, next] = [tokens[place - 1], tokens[place + 1]];
      const name = token.kind === "name" ? token.value : sql.slice(token.start, token.end);
      if (!isIdentifier(token) || !(isWord(before, "from", "join") || isSymbol(before, ",")) || !isTable(name))
        return [];
      if (isSymbol(next, ".") || isSymbol(next, "(") || (isSymbol(before, ",") && !isInFrom(tokens.slice(0, place))))
        return [];
      const read = `${quoteName(name)} AS modelwright_read_${this.locks.length + 1}`;
      this.locks.push(`${read} READ`);
      const hasAlias =
        isIdentifier(next) &&
        !isWord(
          next,
          ..."where join inner left right cross natural straight_join on using group order limit having union".split(
            " ",
          ),
        );
      return [{ ...token, text: `(SELECT * FROM ${read})${hasAlias ? "" : ` AS ${quoteName(name)}`}` }];
    });
    return applyEdits(sql, edits);
  }

  unit(steps: readonly Step[], more: Pick<Unit, "recovery" | "isTransactional"> = {}): Unit {
    const { locked, costs } = this;
    const cost = worst(...costs.values());
    const tables = [...costs].flatMap(([table, own]) => (own === cost ? table : [])).join(", ");
    const way: Hazard | undefined =
      locked.length > 0
        ? {
            kind: "lock",
            message: `${cost === "copy" ? "A copy" : "In place"}: readers and writers of ${locked.join(", ")} wait until it is done.`,
          }
        : costs.size > 0
          ? WAYS[cost](tables)
          : undefined;
    const lock = `LOCK TABLES ${[...locked.map((table) => `${quoteName(table)} WRITE`), ...this.locks].join(", ")}`;
    return {
      steps,
      statements: locked.length > 0 ? [lock, ...this.all, "UNLOCK TABLES"] : this.all,
      way,
      hazards: this.hazards,
      stalls: locked.length > 0 || cost === "copy" || cost === "blocking",
      ...more,
    };
  }
}

/** Whether the last clause that was opened at this depth is a FROM. */
function isInFrom(before: ReturnType<typeof codeTokensIn>): boolean {
  let depth = 0;
  for (const token of before.toReversed()) {
    depth += Number(isSymbol(token, ")")) - Number(isSymbol(token, "("));
    if (depth < 0) return false;
    if (depth === 0 && isWord(token, "from", "select", "where", "by")) return token.value === "from";
  }
  return false;
}
