import type { ReferentialAction } from "../../design/association";
import type { Gap } from "../../design/design";
import { bearingOn } from "../../design/gap";
import { cutName, MAX_NAME_BYTES } from "../../design/naming";
import { displayName, nameKey, type QualifiedName, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { gapAt, type Reference } from "./document";
import type { WholeTable } from "./partials";
import { freeName } from "./tables";

interface End {
  table: Table;
  columns: string[];
}

const ACTIONS: Record<string, ReferentialAction> = {
  cascade: "cascade",
  restrict: "restrict",
  "set null": "setNull",
  "set default": "setDefault",
};

const MIRRORED: Record<string, string> = { "<": ">", ">": "<" };

/** The references among a table's column settings. Its own column comes second, which in a one-to-one holds the key. */
export function referencesIn(table: WholeTable): Reference[] {
  return table.columns.flatMap(({ place, name, references = [] }) =>
    references.map(({ operator, other }) => ({
      place,
      operator: MIRRORED[operator] ?? operator,
      ends: [
        { ...other, table: other.table ?? table },
        { table, columns: [name] },
      ],
    })),
  );
}

/** Gives tables the foreign keys of references, and makes the join tables. */
export class References {
  readonly joinTables: Table[] = [];
  /** The references that were understood, and make nothing. */
  readonly unmade: Gap[] = [];
  private readonly tables: Map<string, Table>;
  private readonly seen = new Set<string>();

  constructor(
    tables: Table[],
    private readonly aliases: Map<string, QualifiedName>,
    private readonly gaps: Gap[],
  ) {
    this.tables = new Map(tables.map((table) => [nameKey(table), table]));
  }

  add(reference: Reference): void {
    const [first, second] = reference.ends.map((end) => this.find(end));
    if (!first || !second || first.columns.length !== second.columns.length) {
      const reason =
        first && second
          ? "Its sides differ in their number of columns."
          : "It names a table or column that is not declared.";
      const holder = reference.ends[reference.operator === ">" ? 0 : 1]?.table;
      const table = holder && (this.aliases.get(holder.name) ?? holder);
      this.gaps.push({ ...gapAt(reference.place, reason), ...(table && bearingOn("key", table)) });
      return;
    }
    const reason = this.make(reference, first, second);
    if (reason) this.unmade.push(gapAt(reference.place, reason));
  }

  private find({ table: name, columns }: Reference["ends"][number]): End | undefined {
    const aliased = name?.schema === "public" && this.aliases.get(name.name);
    const table = name && (this.tables.get(nameKey(name)) ?? (aliased ? this.tables.get(nameKey(aliased)) : undefined));
    return table && columns.every((each) => table.columns.some((column) => column.name === each))
      ? { table, columns }
      : undefined;
  }

  /** Gives the reason if it makes nothing. */
  private make(reference: Reference, first: End, second: End): string | undefined {
    const { operator, inactive } = reference;
    if (inactive) return "It is marked inactive, so it makes no foreign key.";
    // Of one to one, the second holds the key, unless only it can be pointed at.
    const firstHolds = operator === ">" || (operator === "-" && !isKey(first));
    const [holder, target] = firstHolds ? [first, second] : [second, first];
    const loose = (operator === "<>" ? [first, second] : [target]).find((end) => !isKey(end));
    if (loose)
      return `${displayName(loose.table)} (${loose.columns.join(", ")}) is not unique, so no foreign key can point at it.`;
    const key = JSON.stringify(
      [first, second].map(({ table, columns }) => [nameKey(table), ...columns].join("\0")).sort(),
    );
    if (this.seen.has(key)) return "Another reference joins the same columns.";
    this.seen.add(key);
    if (operator !== "<>") addForeignKey(holder.table, holder.columns, target, reference);
    else {
      const table = joinTableOf(this.tables, first, second);
      this.tables.set(nameKey(table), table);
      this.joinTables.push(table);
    }
    return undefined;
  }
}

/** A foreign key needs a unique rule on exactly the columns that it points at. */
function isKey({ table, columns }: End): boolean {
  const rules = [
    ...table.constraints.flatMap((rule) =>
      rule.kind === "primaryKey" || rule.kind === "unique" ? [rule.columns] : [],
    ),
    ...table.indexes
      .filter(({ unique }) => unique)
      .map(({ keys }) => keys.map((key) => ("column" in key ? key.column : ""))),
  ];
  return rules.some((names) => names.length === columns.length && names.every((name) => columns.includes(name)));
}

function addForeignKey(table: Table, columns: string[], target: End, ref?: Reference): void {
  table.constraints.push({
    kind: "foreignKey",
    name: ref?.name ?? freeName(table, columns, "fkey"),
    columns,
    target: { schema: target.table.schema, name: target.table.name },
    targetColumns: target.columns,
    ...sparse({
      onDelete: ACTIONS[ref?.onDelete?.toLowerCase() ?? ""],
      onUpdate: ACTIONS[ref?.onUpdate?.toLowerCase() ?? ""],
    }),
  });
}

/** `authors.id <> books.id` makes `authors_books (authors_id, books_id)`. */
function joinTableOf(tables: Map<string, Table>, first: End, second: End): Table {
  const name = `${first.table.name}_${second.table.name}`;
  const table: Table = {
    schema: first.table.schema,
    name: cutName(name),
    columns: [],
    indexes: [],
    constraints: [],
  };
  for (let number = 1; tables.has(nameKey(table)); number += 1)
    table.name = `${cutName(name, MAX_NAME_BYTES - `(${number})`.length)}(${number})`;
  for (const end of [first, second]) {
    const columns = end.columns.map((name) => {
      const stem = cutName(`${end.table.name}_${name}`);
      const type = end.table.columns.find((column) => column.name === name)?.type ?? "integer";
      return {
        name: table.columns.some((column) => column.name === stem) ? `${stem}(1)` : stem,
        type,
        notNull: true as const,
      };
    });
    table.columns.push(...columns);
    addForeignKey(
      table,
      columns.map(({ name }) => name),
      end,
    );
  }
  table.constraints.push({
    kind: "primaryKey",
    name: freeName(table, [], "pkey"),
    columns: table.columns.map(({ name }) => name),
  });
  return table;
}
