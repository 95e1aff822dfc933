import { isSame } from "../../../design/same";
import { type Rule, rulesOf } from "../../../schema/rule";
import type { Column, Table } from "../../../schema/schema";
import { columnsOfRule } from "./alignment";
import { ASPECTS, type Aspect, SETTINGS, type Setting, type TableChange } from "./change";
import type { EngineSql } from "./engine-sql";
import { byName } from "./goal";

/** What it takes to make one table into another of the same name. It knows nothing of rows. */
export function diffTable(sql: EngineSql, live: Table, table: Table): TableChange[] {
  if (isWrittenAlike(live, table)) return [];
  const [had, has] = [sql.canonical(live), sql.canonical(table)];
  const differs = <Part>(one: Part, other: Part, keys: readonly (keyof Part)[]): boolean =>
    keys.some((key) => !isSame(one[key], other[key]));
  const changes: TableChange[] = (Object.keys(SETTINGS) as Setting[])
    .filter((setting) => differs(had, has, SETTINGS[setting]))
    .map((setting) => ({ kind: "alterTable", table, setting }));

  const [liveColumns, hadColumns, hasColumns] = [byName(live.columns), byName(had.columns), byName(has.columns)];
  for (const column of table.columns) {
    const [from, was, is] = [liveColumns, hadColumns, hasColumns].map((all) => all.get(column.name));
    if (!from || !was || !is) changes.push({ kind: "addColumn", table, column });
    else
      for (const aspect of Object.keys(ASPECTS) as Aspect[])
        if (differs(was, is, ASPECTS[aspect])) changes.push({ kind: "alterColumn", table, column, from, aspect });
  }
  const drops = live.columns.filter(({ name }) => !hasColumns.has(name));
  return [
    ...changes,
    ...diffRules(sql, table, entriesOf(live, had), entriesOf(table, has)),
    ...drops.map((column): TableChange => ({ kind: "dropColumn", table, column })),
  ];
}

const [COLUMN_KEYS, TABLE_KEYS] = [["name" as const, ...Object.values(ASPECTS).flat()], Object.values(SETTINGS).flat()];

/** Nearly every table of a large schema is as it was, to the letter. */
function isWrittenAlike(live: Table, table: Table): boolean {
  const [had, has] = [rulesOf(live), rulesOf(table)];
  const isAmongOld = (rule: Rule): boolean =>
    had.some(
      (other) => other.name === rule.name && isSame({ ...other, origin: undefined }, { ...rule, origin: undefined }),
    );
  return (
    live.columns.length === table.columns.length &&
    had.length === has.length &&
    TABLE_KEYS.every((key) => isSame(live[key], table[key])) &&
    table.columns.every((column, place) =>
      COLUMN_KEYS.every((key) => isSame(column[key], live.columns[place]?.[key])),
    ) &&
    has.every(isAmongOld)
  );
}

interface RuleEntry {
  rule: Rule;
  /** The name that counts, if any, and all else that the rule says. */
  name: string;
  meaning: object;
}

function entriesOf(table: Table, canonical: Table): RuleEntry[] {
  const forms = rulesOf(canonical);
  return rulesOf(table).map((rule, place) => {
    const { name, origin: _origin, ...meaning } = forms[place] ?? rule;
    return { rule, name, meaning };
  });
}

/** Rules are matched by what they mean. Of the rest, two with one name or on the same columns are a replacement. */
function diffRules(sql: EngineSql, table: Table, live: RuleEntry[], wanted: RuleEntry[]): TableChange[] {
  const [spare, missing] = [new Set(live), new Set(wanted)];
  const pair = (matches: (had: RuleEntry, has: RuleEntry) => boolean): [had: Rule, has: Rule][] =>
    [...missing].flatMap((has): [Rule, Rule][] => {
      const had = [...spare].find((one) => matches(one, has));
      if (!had) return [];
      spare.delete(had);
      missing.delete(has);
      return [[had.rule, has.rule]];
    });
  pair((had, has) => had.name === has.name && isSame(had.meaning, has.meaning));
  if (spare.size + missing.size === 0) return [];
  const renamed = pair((had, has) => isSame(had.meaning, has.meaning));
  const subjectOf = ({ rule }: RuleEntry): string =>
    rule.kind === "primaryKey" ? "" : [...columnsOfRule(sql.dialect, rule)].sort().join("\0");
  const familyOf = ({ rule }: RuleEntry): string =>
    isUnique(rule) && rule.kind !== "primaryKey" ? "unique" : rule.kind;
  const replaced = [
    ...pair((had, has) => had.rule.kind === has.rule.kind && had.rule.name === has.rule.name),
    ...pair((had, has) => familyOf(had) === familyOf(has) && subjectOf(had) === subjectOf(has)),
  ];
  return [
    ...[...spare].map(({ rule }): TableChange => ({ kind: "dropRule", table, rule })),
    ...renamed.map(([from, rule]): TableChange => ({ kind: "renameRule", table, rule, from })),
    ...replaced.flatMap(([had, has]): TableChange[] => [
      { kind: "dropRule", table, rule: had, other: has },
      { kind: "addRule", table, rule: has, other: had },
    ]),
    ...[...missing].map(({ rule }): TableChange => ({ kind: "addRule", table, rule })),
  ];
}

export function isUnique(rule: Rule): boolean {
  return rule.kind === "primaryKey" || rule.kind === "unique" || (rule.kind === "index" && rule.unique === true);
}

/** The table after these changes. What they do not name stays exactly as it is, also what no design can say. */
export function patched(live: Table, changes: readonly TableChange[]): Table {
  const taken = <Part extends object>(part: Part, from: Part, keys: readonly (keyof Part)[]): Part => {
    const next = { ...part };
    for (const key of keys) {
      if (from[key] === undefined) delete next[key];
      else next[key] = from[key];
    }
    return next;
  };
  let table = live;
  let columns: Column[] = live.columns.filter(
    ({ name }) => !changes.some((change) => change.kind === "dropColumn" && change.column.name === name),
  );
  const rules = new Map<Rule | string, Rule>(rulesOf(live).map((rule) => [placeOf(rule), rule]));
  for (const change of changes) {
    if (change.kind === "alterTable") table = taken(table, change.table, SETTINGS[change.setting]);
    if (change.kind === "addColumn") columns = columns.toSpliced(change.place ?? columns.length, 0, change.column);
    if (change.kind === "alterColumn")
      columns = columns.map((one) =>
        one.name === change.column.name ? taken(one, change.column, ASPECTS[change.aspect]) : one,
      );
    if (change.kind === "dropRule") rules.delete(placeOf(change.rule));
    if (change.kind === "addRule") rules.set(change.rule, change.rule);
    if (change.kind === "renameRule") rules.set(placeOf(change.from), { ...change.from, name: change.rule.name });
  }
  const all = [...rules.values()];
  return {
    ...table,
    columns,
    indexes: all.filter((rule) => rule.kind === "index"),
    constraints: all.filter((rule) => rule.kind !== "index"),
  };
}

/** MySQL gives a foreign key and its index one name. */
function placeOf({ kind, name }: Rule): string {
  return `${kind} ${name}`;
}
