import { type Column, displayName, type EnumType, type Schema, type StoredValue, type Table } from "../schema";
import { catalogOf, keyOf, RELATION_KINDS, SchemaCatalog, type WrittenName } from "./catalog";

/** Old text to new. */
type Values = Map<string, string>;

/** How the names that SQL can hold differ between two schemas of one design. Parts are matched by their origins. */
export class Renaming {
  readonly before: SchemaCatalog;
  /** The tables under their old names, with their new columns. */
  readonly after: SchemaCatalog;
  /** The new names, by `keyOf` the old ones. A table is both a relation and a type. */
  readonly relations = new Map<string, WrittenName>();
  readonly types = new Map<string, WrittenName>();
  readonly functions = new Map<string, WrittenName>();
  /** The renamed labels, by `keyOf` their enum's old name. */
  readonly labels = new Map<string, Values>();
  /** What each column of a changed table has become. */
  readonly columns = new Map<Column, Column>();
  /** Each changed name that a database may hold. */
  readonly former: { id: string; from: string; to: string }[] = [];
  /** Whether a table has gained a name, which may now hide another table's column in a query. */
  private hasNewColumns = false;
  /** The new stored values, by their origins' ids. */
  private readonly storedValues = new Map<string, string>();

  constructor(old: Schema, next: Schema) {
    const successors = new Map<Table, Table>();
    for (const [was, is, id] of matched(old.tables, next.tables)) {
      if (was === is) continue;
      successors.set(was, is);
      this.compareTables(was, is, id);
    }
    for (const [was, is, id] of matched(old.enums, next.enums)) this.compareEnums(was, is, id);
    // The fields of a deleted enum become text, and so do the casts to it.
    const left = new Set([...next.enums, ...next.definitions].flatMap((type) => [keyOf(type), type.origin?.id]));
    for (const was of old.enums)
      if (!left.has(was.origin?.id) && !left.has(keyOf(was))) this.types.set(keyOf(was), { name: "text" });
    for (const [was, is] of matched(old.definitions, next.definitions)) {
      if (was.kind !== is.kind) continue;
      if (RELATION_KINDS.includes(was.kind)) this.rename(was, is, this.relations, this.types);
      if (was.kind === "domain" || was.kind === "type") this.rename(was, is, this.types);
      // A call does not say which of two functions of one name it means.
      const isOverloaded = (): boolean => old.definitions.some((other) => other !== was && keyOf(other) === keyOf(was));
      if (was.kind === "function" && keyOf(was) !== keyOf(is) && !isOverloaded()) this.rename(was, is, this.functions);
    }
    if (old.dialect) {
      // There, a table is no type, and `readSql` gives names in lower case.
      this.types.clear();
      for (const names of [this.relations, this.functions])
        for (const [key, name] of [...names]) names.set(key.toLowerCase(), name);
    }
    this.before = catalogOf(old);
    this.after = new SchemaCatalog(old, (table) => (successors.get(table) ?? table).columns);
  }

  /** False if no SQL can need a change. */
  get matters(): boolean {
    const maps = [this.relations, this.types, this.functions, this.labels, this.storedValues];
    return this.hasNewColumns || maps.some(({ size }) => size > 0);
  }

  /** What a value of this column of the old schema is now: a renamed label, or the stored value of a renamed model. */
  valueNow(column: Column, value: string): string {
    const stored = valuesOf(column).find((other) => other.value === value);
    const labels = this.labels.get(keyOf(this.before.enumOf(column) ?? { name: "" }));
    return (stored && this.storedValues.get(stored.origin.id)) ?? labels?.get(value) ?? value;
  }

  private compareTables(was: Table, is: Table, id: string): void {
    this.note(id, displayName(was), displayName(is));
    this.rename(was, is, this.relations, this.types);
    const names = new Set(was.columns.map(({ name }) => name));
    this.hasNewColumns ||= is.columns.some(({ name }) => !names.has(name));
    for (const [from, to, columnId] of matched(was.columns, is.columns)) {
      this.hasNewColumns ||= from.name !== to.name;
      this.note(columnId, from.name, to.name);
      if (to.name !== "") this.columns.set(from, to);
      const [one, other] = [from, to].map(({ generation }) =>
        generation && "sequence" in generation ? generation.sequence.name : undefined,
      );
      if (one && other) this.rename({ ...was, name: one }, { ...is, name: other }, this.relations);
      for (const [earlier, later, storedId] of matched(valuesOf(from), valuesOf(to))) {
        if (earlier.value === later.value || this.storedValues.has(storedId)) continue;
        this.storedValues.set(storedId, later.value);
        this.note(storedId, earlier.value, later.value);
      }
    }
    for (const [from, to, indexId] of matched(was.indexes, is.indexes)) this.note(indexId, from.name, to.name);
  }

  private compareEnums(was: EnumType, is: EnumType, id: string): void {
    this.note(id, displayName(was), displayName(is));
    this.rename(was, is, this.types);
    const labels: Values = new Map();
    for (const [from, to, labelId] of matched(was.labels, is.labels)) {
      this.note(labelId, from.name, to.name);
      if (from.name !== to.name) labels.set(from.name, to.name);
    }
    if (labels.size > 0) this.labels.set(keyOf(was), labels);
  }

  private note(id: string, from: string, to: string): void {
    if (from !== to && from !== "") this.former.push({ id, from, to });
  }

  private rename(from: WrittenName, { schema, name }: WrittenName, ...maps: Map<string, WrittenName>[]): void {
    if (name !== "" && keyOf(from) !== keyOf({ schema, name }))
      for (const map of maps) map.set(keyOf(from), { schema, name });
  }
}

/** The values of a column that have an origin: a model's, or on SQLite and MySQL a label's. */
function valuesOf({ storedValues = [], labels }: Column): StoredValue[] {
  return labels?.flatMap(({ origin, name }) => (origin ? { origin, value: name } : [])) ?? storedValues;
}

export function matched<Part extends { origin?: { id: string } }>(old: Part[], next: Part[]): [Part, Part, string][] {
  let byId: Map<string | undefined, Part> | undefined;
  return next.flatMap((part, place): [Part, Part, string][] => {
    const id = part.origin?.id;
    // Nearly always the two lists are in step, which spares a map for each table.
    if (old[place]?.origin?.id !== id) byId ??= new Map(old.map((other) => [other.origin?.id, other]));
    const was = old[place]?.origin?.id === id ? old[place] : byId?.get(id);
    return was && id !== undefined ? [[was, part, id]] : [];
  });
}
