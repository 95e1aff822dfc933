import { columnsOf, rulesOf } from "../../../../schema/rule";
import type { ForeignKey, QualifiedName, Schema, SchemaDefinition, Table, Use } from "../../../../schema/schema";
import { nameKey, qualifiedName } from "../../../../schema/schema";
import { quoteQualified } from "../../../../sql/quote";
import { nameDefinition, ruleWords } from "../../../../upgrade/names";
import { domainOf } from "../parts/domain";
import { foreignKeyTarget, isDefaultPartition, readPartition } from "../parts/partition";
import type { Alignment } from "./alignment";
import { descendantsIn } from "./descendants";

export interface Relation {
  /** As the database has it before the upgrade. */
  relation: QualifiedName;
  kind: "table" | "view" | "materializedView" | "sequence";
}

const KINDS: Partial<Record<SchemaDefinition["kind"], Relation["kind"]>> = {
  partition: "table",
  view: "view",
  materializedView: "materializedView",
  sequence: "sequence",
};

const RULE_KINDS = ["index", "constraint", "statistics"];

/** How the relations of a database hang together. It is asked in the new names, and answers in those before the upgrade. */
export class Relations {
  private readonly byNewName = new Map<string, Relation>();
  private readonly tables = new Map<string, Table>();
  private readonly partitions = new Map<string, { parent: QualifiedName; definition: SchemaDefinition }>();
  private readonly incoming = new Map<string, { table: Table; key: ForeignKey }[]>();
  private readonly descendantsOf: (table: QualifiedName) => QualifiedName[];
  private readonly original: Schema;

  constructor(private readonly alignment: Alignment) {
    this.original = alignment.original;
    this.descendantsOf = descendantsIn(this.original);
    for (const table of this.original.tables) {
      this.byNewName.set(nameKey(alignment.table(table)), { relation: qualifiedName(table), kind: "table" });
      this.tables.set(nameKey(table), table);
      for (const key of table.constraints.filter((rule) => rule.kind === "foreignKey"))
        this.incoming.set(nameKey(key.target), [...this.keysTo(key.target), { table, key }]);
    }
    for (const definition of this.original.definitions) {
      const [relation, kind] = [qualifiedName(definition), KINDS[definition.kind]];
      // A table may take the name of a view that goes. `own` finds that view.
      if (kind && !this.byNewName.has(nameKey(relation))) this.byNewName.set(nameKey(relation), { relation, kind });
      const parent = definition.kind === "partition" ? readPartition(definition)?.parent : undefined;
      if (parent) this.partitions.set(nameKey(relation), { parent, definition });
    }
  }

  /** The relation that has this name after the renames, if it is there before the upgrade. */
  find(name: QualifiedName): Relation[] {
    const found = this.byNewName.get(nameKey(name));
    return found ? [found] : [];
  }

  /** The relation that a definition of the database is, where it is one. */
  own(definition: SchemaDefinition): Relation[] {
    const kind = KINDS[definition.kind];
    return kind ? [{ relation: qualifiedName(definition), kind }] : [];
  }

  table({ relation }: Relation): Table | undefined {
    return this.tables.get(nameKey(relation));
  }

  /** With their partitions and their children under INHERITS, at any depth. */
  withDescendants(relations: Relation[]): Relation[] {
    return relations.flatMap((one) => [one, ...this.descendantsOf(one.relation).map(asTable)]);
  }

  withPartitions(relations: Relation[]): Relation[] {
    return relations.flatMap((one) => [
      one,
      ...this.descendantsOf(one.relation)
        .filter((child) => this.partitions.has(nameKey(child)))
        .map(asTable),
    ]);
  }

  parentOf({ relation }: Relation): Relation[] {
    const parent = this.partitions.get(nameKey(relation))?.parent;
    return parent ? [asTable(parent)] : [];
  }

  /** The parent, its parent, and so on. */
  private ancestorsOf(partition: Relation): Relation[] {
    return this.parentOf(partition).flatMap((parent) => [parent, ...this.ancestorsOf(parent)]);
  }

  defaultPartitionOf({ relation }: Relation): Relation[] {
    return this.descendantsOf(relation).flatMap((child) => {
      const { parent, definition } = this.partitions.get(nameKey(child)) ?? {};
      const isOwn = parent && definition && nameKey(parent) === nameKey(relation);
      return isOwn && isDefaultPartition(definition) ? asTable(child) : [];
    });
  }

  /** Its foreign keys and those that point at it, each with the table at the other end and the columns at this one. */
  linksOf(one: Relation): Link[] {
    const own = this.table(one)?.constraints.filter((rule) => rule.kind === "foreignKey") ?? [];
    return [
      ...own.map((key) => ({ key, owner: one, other: asTable(key.target), columns: key.columns, isOutgoing: true })),
      ...this.keysTo(one.relation).map(({ table, key }) => {
        const owner = asTable(table);
        return { key, owner, other: owner, columns: key.targetColumns, isOutgoing: false };
      }),
    ];
  }

  /** A partition takes part in the foreign keys from and to its parent and the tables above that. */
  linksAbove(parents: Relation[]): Link[] {
    return parents.flatMap((parent) => [parent, ...this.ancestorsOf(parent)]).flatMap((one) => this.linksOf(one));
  }

  /** What the foreign keys point at that are kept as definitions: a partition's own, and those to a table of no model. */
  definedTargetsOf({ relation }: Relation, which: "all" | "own" = "all"): Relation[] {
    return this.original.definitions
      .filter(
        ({ kind, schema, on = "" }) =>
          kind === "constraint" && nameKey(qualifiedName({ schema, name: on })) === nameKey(relation),
      )
      .filter(({ details }) => which === "all" || details?.shareOf === undefined)
      .flatMap((definition) => foreignKeyTarget(definition) ?? [])
      .map(asTable);
  }

  /** The indexes, constraints and statistics that read a column of a table or partition, in words. */
  rulesOn(one: Relation, column: { name: string }): { name: string; words: string }[] {
    const name = this.columnBefore(one, column.name);
    const table = this.table(one);
    const own = (table ? rulesOf(table) : []).filter((rule) => columnsOf(rule).includes(name));
    const isOnColumn = (use: Use): boolean =>
      use.kind === "table" && use.column === name && nameKey(use.table) === nameKey(one.relation);
    const defined = this.original.definitions.filter(
      ({ kind, implied, uses }) => RULE_KINDS.includes(kind) && !implied && uses?.some(isOnColumn),
    );
    return [
      ...own.map((rule) => ({ name: rule.name, words: `${ruleWords(rule)} ${rule.name}` })),
      ...defined.map((definition) => ({ name: definition.name, words: nameDefinition(definition) })),
    ];
  }

  /** The tables with a column of this domain, or of a domain over it. */
  usersOf(domain: SchemaDefinition): Relation[] {
    const isOfDomain = (type: string): boolean => {
      if (type === quoteQualified(domain)) return true;
      const base = domainOf(type, [this.original])?.base;
      return base !== undefined && isOfDomain(base);
    };
    const tables = this.original.tables.filter(({ columns }) => columns.some(({ type }) => isOfDomain(type)));
    return this.withPartitions(tables.map(asTable));
  }

  /** The name that a column of a table has before the upgrade. */
  columnBefore({ relation }: Relation, name: string): string {
    return [...this.alignment.columnRenames(relation)].find(([, to]) => to === name)?.[0] ?? name;
  }

  private keysTo(target: QualifiedName): { table: Table; key: ForeignKey }[] {
    return this.incoming.get(nameKey(target)) ?? [];
  }
}

export interface Link {
  key: ForeignKey;
  /** The table that has the key. */
  owner: Relation;
  other: Relation;
  columns: string[];
  isOutgoing: boolean;
}

export function asTable(name: QualifiedName): Relation {
  return { relation: qualifiedName(name), kind: "table" };
}

const known = new WeakMap<Alignment, Relations>();

/** Worked out once for each plan. */
export function relationsOf({ alignment }: { alignment: Alignment }): Relations {
  const relations = known.get(alignment) ?? new Relations(alignment);
  known.set(alignment, relations);
  return relations;
}
