import { isSame } from "../../../design/same";
import type { Constraint, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { applyEdits, type TextEdit } from "../../../sql/text-edits";
import { folded } from "../../common/plan/expressions";
import { withTexts } from "../read/expression";
import { type Item, type ReadTable, readTable, type Span } from "../read/table";
import { canonicalRule } from "./canonical";
import { clausesOf, columnSql, constraintSql, homeOf, words } from "./clauses";

/** One item of the statement, with the spacing and comments before it and those that follow it on its line. */
interface Piece {
  lead: string;
  text: string;
  tail: string;
}

/**
 * The statement that makes a table, under `name`. Where the table has the text that made it, only what has changed is
 * written anew. So its comments stay, and the names of its constraints, and all else that no design can say.
 */
export function tableSql(table: Table, name = table.name): string {
  const source = table.statement ?? "";
  const was = table.statement === undefined ? undefined : readTable(source);
  const kept = was ? keptRules(was, table) : new Map<Constraint, Constraint>();
  const added = table.constraints.filter((rule) => ![...kept.values()].includes(rule));
  const { pieces, closing } = was ? piecesOf(source, was) : { pieces: new Map<Item, Piece>(), closing: "\n" };
  const lead = /\n[ \t]*$/.exec([...pieces.values()].at(-1)?.lead ?? "\n  ")?.[0] ?? " ";
  const edited = (item: Item, edits: TextEdit[], more: string[] = []): Piece => {
    const dropped = item.clauses.flatMap(({ rule, start, end }): TextEdit[] => {
      if (!rule) return [];
      if (!kept.has(rule)) return [removal(source, start, end)];
      return rule.kind === "check" && needsRespelling(source, { start, end }, table)
        ? [{ start, end, text: constraintSql(table, rule, true) }]
        : [];
    });
    const shifted = [...edits, ...dropped].map((edit) => ({
      ...edit,
      start: Math.max(edit.start - item.start, 0),
      end: edit.end - item.start,
    }));
    const text = words(applyEdits(source.slice(item.start, item.end), shifted).trim(), ...more);
    return { lead, tail: "", ...pieces.get(item), text };
  };

  const columns = table.columns.map((column): Piece => {
    const own = added.filter((rule) => homeOf(rule) === column.name);
    const item = was?.items.find((one) => one.column?.name === column.name);
    if (!item?.column) return { lead, text: columnSql(table, column, own), tail: "" };
    const { edits, more } = columnEdits(source, item, clausesOf(table, item.column), clausesOf(table, column), table);
    return edited(item, edits, [...own.map((rule) => constraintSql(table, rule, true)), ...more]);
  });
  const rules = [
    ...(was?.items.filter(({ column }) => !column).map((item) => edited(item, [])) ?? []),
    ...added
      .filter((rule) => !homeOf(rule))
      .map((rule) => ({ lead, text: constraintSql(table, rule, false), tail: "" })),
  ];
  const all = [...columns, ...rules.filter(({ text }) => text !== "")];
  const body = all.map(({ lead: before, text, tail }, place) => {
    const next = all[place + 1]?.lead ?? closing;
    // A comment runs to the end of its line.
    return `${before}${text}${place < all.length - 1 ? "," : ""}${tail}${tail.includes("--") && !/^\s*\n/.test(next) ? "\n" : ""}`;
  });
  const options = [table.strict && "STRICT", table.withoutRowid && "WITHOUT ROWID"].filter(Boolean).join(", ");
  return words(`CREATE TABLE ${QUOTE.sqlite.name(name)} (${body.join("")}${closing})`, options);
}

/** From each constraint of the text that stays to the table's own. */
function keptRules({ table: was, items }: ReadTable, table: Table): Map<Constraint, Constraint> {
  const counts = ({ columns }: Table): boolean => columns.some(({ autoIncrement }) => autoIncrement);
  const formOf = (rule: Constraint): object => {
    const form = canonicalRule(table, rule);
    if (form.kind !== "foreignKey") return form;
    const isToKey = rule.kind === "foreignKey" && rule.toKey;
    return { ...form, target: folded(form.target.name), targetColumns: isToKey ? [] : form.targetColumns.map(folded) };
  };
  const spare = new Set(table.constraints);
  const kept = new Map<Constraint, Constraint>();
  for (const { column, clauses } of items) {
    if (column && !table.columns.some(({ name }) => name === column.name)) continue;
    for (const { rule } of clauses) {
      if (!rule || (rule.kind === "primaryKey" && counts(was) !== counts(table))) continue;
      const same = [...spare].find((other) => other.kind === rule.kind && isSame(formOf(other), formOf(rule)));
      if (same && spare.delete(same)) kept.set(rule, same);
    }
  }
  return kept;
}

type Clauses = ReturnType<typeof clausesOf>;

function columnEdits(
  source: string,
  item: Item,
  had: Clauses,
  has: Clauses,
  table: Table,
): { edits: TextEdit[]; more: string[] } {
  const [edits, more]: [TextEdit[], string[]] = [[], []];
  for (const property of Object.keys(has) as (keyof Clauses)[]) {
    const text = has[property];
    if (
      text === had[property] &&
      (property !== "generation" ||
        !needsRespelling(
          source,
          item.clauses.find((clause) => clause.property === property),
          table,
        ))
    )
      continue;
    const [first, ...others] = item.clauses.filter((clause) => clause.property === property);
    edits.push(...others.map(({ start, end }) => removal(source, start, end)));
    if (first && text) edits.push({ ...first, text: first.start === first.end ? ` ${text}` : text });
    else if (first) edits.push(removal(source, first.start, first.end));
    else if (text) more.push(text);
  }
  return { edits, more };
}

/** With the space before it. */
function removal(source: string, start: number, end: number): TextEdit {
  return {
    start: source[start - 1] === " " && !/\n *$/.test(source.slice(0, start)) ? start - 1 : start,
    end,
    text: "",
  };
}

function piecesOf(source: string, { items, body }: ReadTable): { pieces: Map<Item, Piece>; closing: string } {
  const pieces = new Map<Item, Piece>();
  let lead = source.slice(body.start, items[0]?.start);
  for (const [place, item] of items.entries()) {
    const between = source.slice(item.end, items[place + 1]?.start ?? body.end);
    const gap = between.replace(/--[^\n]*|\/\*[\s\S]*?\*\/|,/g, (part) => (part === "," ? "" : part));
    const tail = /^(?:[ \t]*(?:--[^\r\n]*|\/\*[\s\S]*?\*\/))*/.exec(gap)?.[0] ?? "";
    pieces.set(item, { lead, text: "", tail });
    lead = gap.slice(tail.length);
  }
  return { pieces, closing: lead };
}

/** Whether a clause's expression would not stand under another name of the table, or in the driver's build of SQLite. */
function needsRespelling(source: string, clause: Span | undefined, table: Table): boolean {
  const expression = clause ? source.slice(source.indexOf("(", clause.start), clause.end) : "";
  return withTexts(expression, table) !== expression;
}
