import { type Adoption, isSizedFrom } from "../../design/adoption";
import { type Column, type Constraint, type EnumType, nameKey, type Schema, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { entryOf } from "../answer";
import { ruleNamesIn, withKeysOf } from "./adopt-keys";
import { withRulesOf } from "./adopt-rules";

const SPELLINGS = [/^(now\(\)|current_timestamp)$/i, /^(ARRAY\[\]|'\{\}')(::.*\[\])?$/];

/** The wanted schema, with what the design leaves to the database filled in from it. `live` is in the new names. */
export function adopt(wanted: Schema, live: Schema, adoptions: Record<string, Adoption> | undefined): Schema {
  if (!adoptions) return wanted;
  const liveTables = new Map(live.tables.map((table) => [nameKey(table), table]));
  const liveColumn = (table: Table, { name }: Column): Column | undefined =>
    liveTables.get(nameKey(table))?.columns.find((column) => column.name === name);
  const liveTypes = new Map(
    wanted.tables.flatMap((table) =>
      table.columns.flatMap((column) => {
        const isKept = entryOf(adoptions, column.origin?.id)?.column;
        return isKept ? [[column.origin?.id, liveColumn(table, column)?.type] as const] : [];
      }),
    ),
  );

  const adoptColumn = (table: Table, column: Column): Column => {
    const adoption = entryOf(adoptions, column.origin?.id);
    const had = adoption && liveColumn(table, column);
    if (had && adoption.column) return { ...had, origin: column.origin, storedValues: column.storedValues };
    if (had && adoption.size && isSizedFrom(column.type, had.type, wanted.dialect))
      return { ...column, type: had.type };
    if (
      had &&
      adoption.padding &&
      had.type === column.type.replace("character varying(", "character(").replace(/^varchar\(/, "char(")
    )
      return {
        ...column,
        type: had.type,
        ...sparse({ default: column.default?.replace(/::character varying$/, "::bpchar") }),
      };
    if (had) return withDetailsOf(had, column, adoption);
    const type = adoption?.typeFrom === undefined ? undefined : liveTypes.get(adoption.typeFrom);
    return type === undefined ? column : { ...column, type };
  };

  const names = ruleNamesIn(wanted);
  const tables = wanted.tables.map((table): Table => {
    const had = liveTables.get(nameKey(table));
    if (had && entryOf(adoptions, table.origin?.id)?.table) return { ...had, origin: table.origin };
    const keyed = had ? withRulesOf(had, withKeysOf(had, table, adoptions, names), adoptions) : table;
    let { constraints } = keyed;
    for (const { origin, name } of table.columns) {
      const isOnIt = (rule: Constraint): boolean =>
        rule.kind === "foreignKey" && rule.columns.length === 1 && rule.columns[0] === name;
      const kept = entryOf(adoptions, origin?.id)?.foreignKeys ? (had?.constraints.filter(isOnIt) ?? []) : [];
      if (kept.length > 0) constraints = [...constraints.filter((rule) => !isOnIt(rule)), ...kept];
    }
    const charset = had &&
      entryOf(adoptions, table.origin?.id)?.charset && { charset: had.charset, collation: had.collation };
    return { ...keyed, ...charset, columns: table.columns.map((column) => adoptColumn(table, column)), constraints };
  });
  const liveEnums = new Map(live.enums.map((type) => [nameKey(type), type]));
  const enums = wanted.enums.map((type) =>
    entryOf(adoptions, type.origin?.id)?.labelOrder ? inOrderOf(liveEnums.get(nameKey(type)), type) : type,
  );
  return { ...wanted, tables, enums };
}

function withDetailsOf(had: Column, column: Column, { nulls, spelling, counter }: Adoption): Column {
  const { notNull, default: given, generation, autoIncrement, ...rest } = column;
  const isRespelled = spelling && SPELLINGS.some((form) => form.test(given ?? "") && form.test(had.default ?? ""));
  const bothCount = counter && had.type === column.type && [had, column].every(isCounter);
  return {
    ...rest,
    ...sparse({
      notNull: notNull || (nulls && had.notNull),
      default: isRespelled ? had.default : given,
      generation: bothCount ? had.generation : generation,
      // Only SQLite calls the type so, and there such a key counts up with or without AUTOINCREMENT.
      autoIncrement: counter && autoIncrement && had.type === "integer" ? had.autoIncrement : autoIncrement,
    }),
  };
}

function isCounter({ generation }: Column): boolean {
  return generation !== undefined && "sequence" in generation;
}

/** The labels that both have trade places among themselves, so a new one stays about where the design has it. */
function inOrderOf(had: EnumType | undefined, type: EnumType): EnumType {
  const labels = new Map(type.labels.map((label) => [label.name, label]));
  const shared = had?.labels.flatMap(({ name }) => labels.get(name) ?? []) ?? [];
  const isShared = new Set(shared);
  return { ...type, labels: type.labels.map((label) => (isShared.has(label) && shared.shift()) || label) };
}
