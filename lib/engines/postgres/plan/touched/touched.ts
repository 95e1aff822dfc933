import { definitionKey } from "../../../../design/definition";
import { columnsOf, rulesOf } from "../../../../schema/rule";
import type { EnumType, QualifiedName, SchemaDefinition, Table } from "../../../../schema/schema";
import { findByName, nameKey, qualifiedName } from "../../../../schema/schema";
import type { Planned } from "..";
import { descendantsIn } from "../live/descendants";
import { labelsOf } from "../parts/labels";
import { sequenceOf } from "../parts/sequence";
import { type Change, isMove, type Rename, sharesOf } from "../steps/change";
import { tablesWrittenBy } from "../steps/data-change";
import { writtenBy } from "../steps/move";
import type { Step } from "../steps/step";
import { accessParts, columnParts, commented, rulePart } from "./change-parts";
import { columnPart, definitionPart, enumPart, memberPart, type Part, PartSet, propertiesOf, tablePart } from "./part";
import { SchemaParts } from "./schema-parts";

/** Tells which parts of the schema the steps of one plan touch. Parts are in the plan's new names. */
export class Touches {
  private readonly live: SchemaParts;
  private readonly descendantsOf: (table: QualifiedName) => QualifiedName[];

  constructor(private readonly planned: Planned) {
    this.live = new SchemaParts(planned.alignment.schema);
    this.descendantsOf = descendantsIn(planned.alignment.schema);
  }

  /** The parts that a step is there to change. What only steps aside for another changes none. */
  meantBy({ change, role }: Step): Part[] {
    const isIncidental = role === "lift" || role === "putBack" || role === "leftover";
    return isIncidental || (change.kind === "retype" && change.staysInEnum) ? [] : this.partsOf(change);
  }

  /** All that may differ after a step: also what PostgreSQL takes along, spells anew, or passes on to children. */
  reachedBy({ change, role }: Step): Part[] {
    if (role === "leftover") return [];
    const own = [...this.partsOf(change), ...this.sideEffectsOf(change), ...this.partitionEffectsOf(change)];
    const inChildren = own.flatMap(({ object, ...rest }) =>
      object.list === "tables" && rest.member
        ? this.descendantsOf(object).map((child) => ({ ...tablePart(child), ...rest }))
        : [],
    );
    // An index that is the table's replica identity takes that along.
    const identities = own.flatMap(({ object, member }) => {
      const identity = this.live.get({ object, property: "replicaIdentity" }) as Table["replicaIdentity"];
      return typeof identity === "object" && identity.index === member?.name
        ? { object, property: "replicaIdentity" }
        : [];
    });
    return [...own, ...identities, ...inChildren.filter(({ object }) => this.live.has({ object }))];
  }

  /** Whether the database has the object or member. */
  exists(part: Part): boolean {
    return this.live.has(part);
  }

  /** The part as the database calls it, before the plan's renames. */
  inLiveNames(part: Part): Part {
    const { object, member } = part;
    const aligned = this.live.object(part);
    if (!aligned) return part;
    const source = this.planned.alignment.source(aligned);
    if ("kind" in source) return { ...part, ...definitionPart(source) };
    const namesOf = (owner: Table | EnumType | SchemaDefinition): { name: string }[] =>
      "labels" in owner ? owner.labels : (owner.columns ?? []);
    const follows = member?.list === "columns" || member?.list === "labels";
    const had = follows ? namesOf(source)[namesOf(aligned).findIndex(({ name }) => name === member.name)] : undefined;
    return {
      ...part,
      object: { ...object, ...qualifiedName(source) },
      member: member && had ? { ...member, name: had.name } : member,
    };
  }

  private partsOf(change: Change): Part[] {
    switch (change.kind) {
      case "rename":
        return this.renamed(change);
      case "createEnum":
        return change.replaces ? this.relabelled(change.enum) : [enumPart(change.enum)];
      case "addLabel":
        return [memberPart(enumPart(change.enum), "labels", change.label)];
      case "dropEnum":
        return [enumPart(change.enum)];
      case "createTable":
      case "dropTable":
        return [tablePart(change.table)];
      case "alterTable":
        return propertiesOf(tablePart(change.table), change.setting);
      case "runSql":
      case "putRows":
      case "removeRows":
        return [];
      case "restoreRows":
        return propertiesOf(tablePart(change.table), "values");
      case "moveRows":
        return [
          ...propertiesOf(tablePart(change.table), "values"),
          ...writtenBy(change.move).flatMap(({ table, column }) => propertiesOf(columnPart(table, column), "values")),
          ...propertiesOf(tablePart(change.source), "values"),
        ];
      case "addRule":
      case "validateRule":
      case "dropRule":
        return [rulePart(change.table, change.rule)];
      case "createDefinition":
      case "alterDefinition":
      case "dropDefinition":
        return [definitionPart(change.definition)];
      case "addBridge":
      case "dropBridge":
      case "dropShadows":
        return [];
      case "setAccess":
        return accessParts(change);
      case "comment":
        return propertiesOf(commented(change.on), "comment");
      default:
        return columnParts(change);
    }
  }

  private renamed({ object, owner, from, to, original = from, purpose }: Rename): Part[] {
    const table = tablePart(owner ?? to);
    switch (object) {
      case "table":
      case "enum":
        return purpose ? [] : propertiesOf(object === "table" ? tablePart(to) : enumPart(to), "name");
      case "column":
        return purpose ? [] : propertiesOf(memberPart(table, "columns", to.name), "name");
      case "label":
        return purpose ? [] : propertiesOf(memberPart(enumPart(owner ?? to), "labels", to.name), "name");
      case "sequence":
        return (this.live.object<Table>(table)?.columns ?? [])
          .filter((column) => sequenceOf(column)?.name === original.name)
          .flatMap(({ name }) => propertiesOf(memberPart(table, "columns", name), "generation"));
      case "index":
      case "constraint":
      case "key":
        return [original, to].map(({ name }) =>
          memberPart(table, object === "index" ? "indexes" : "constraints", name),
        );
    }
  }

  /** The labels that come or go, or else their order. */
  private relabelled(type: EnumType): Part[] {
    const part = enumPart(type);
    const [had, has] = [labelsOf(this.live.object<EnumType>(part) ?? type), labelsOf(type)];
    const others = [...had, ...has].filter((label) => had.includes(label) !== has.includes(label));
    return others.length > 0 ? others.map((label) => memberPart(part, "labels", label)) : propertiesOf(part, "labels");
  }

  private sideEffectsOf(change: Change): Part[] {
    const live = "table" in change ? this.live.object<Table>(tablePart(change.table)) : undefined;
    switch (change.kind) {
      case "createEnum":
        return change.replaces ? propertiesOf(enumPart(change.enum), "labels", "comment") : [];
      case "runSql":
      case "putRows":
      case "removeRows":
        return tablesWrittenBy(change).flatMap((table) => {
          const { columns = [] } = findByName(this.planned.wanted.tables, table) ?? {};
          return [tablePart(table), ...columns.map(({ name }) => columnPart(table, name))].flatMap((part) =>
            propertiesOf(part, "values"),
          );
        });
      case "retype": {
        const { table, column } = change;
        const rules = (live ? rulesOf(live) : []).filter((rule) => columnsOf(rule).includes(column.name));
        return [
          ...propertiesOf(columnPart(table, column.name), "default", "generation", "details"),
          ...rules.map((rule) => rulePart(table, rule)),
        ];
      }
      case "dropNotNull":
      case "setNotNull":
        return propertiesOf(columnPart(change.table, change.column.name), "details");
      case "setGeneration": {
        const { table, column, from, standalone } = change;
        const name = (sequenceOf({ generation: from }) ?? sequenceOf(column))?.name ?? "";
        return [
          ...propertiesOf(columnPart(table, column.name), "default"),
          ...(standalone ? [definitionPart({ kind: "sequence", schema: table.schema, name })] : []),
        ];
      }
      case "alterTable":
        return live && change.setting === "inherits"
          ? [
              ...live.columns.flatMap(({ name }) => propertiesOf(columnPart(live, name), "inherited")),
              ...live.constraints.map((rule) => rulePart(live, rule)),
            ]
          : [];
      case "dropTable":
      case "dropColumn":
      case "dropDefinition":
        return this.goingWith(change).map(definitionPart);
      default:
        return [];
    }
  }

  /** A partition that moves comes back whole, and so do the indexes and keys that become shares or go as such. */
  private partitionEffectsOf(change: Change): Part[] {
    const { added, dropped } = sharesOf(change);
    const moved = isMove(change) ? [qualifiedName(change.definition)] : [];
    const below = change.kind === "addRule" && change.table.partitionBy ? this.descendantsOf(change.table) : [];
    const hosts = new Set([...moved, ...below].map(nameKey));
    const rules = (hosts.size > 0 ? this.planned.alignment.schema.definitions : []).filter(
      ({ rule, implied, schema = "public", on = "" }) => rule && !implied && hosts.has(nameKey({ schema, name: on })),
    );
    const check = change.kind === "dropRule" || change.kind === "validateRule" ? change.rule : undefined;
    const checked = (check?.kind === "check" ? this.planned.alignment.schema.definitions : []).filter(({ details }) =>
      details?.validChecks?.includes(check?.name ?? ""),
    );
    return [...moved.map(tablePart), ...[...added, ...dropped, ...rules, ...checked].map(definitionPart)];
  }

  /** The partitions of what is dropped, and the definitions that depend on it. */
  private goingWith(change: Extract<Change, { kind: `drop${"Table" | "Column" | "Definition"}` }>): SchemaDefinition[] {
    const family = "table" in change ? [change.table, ...this.descendantsOf(change.table)] : [];
    const gone = new PartSet(
      family.map((table) => (change.kind === "dropColumn" ? columnPart(table, change.column.name) : tablePart(table))),
    );
    const key = "definition" in change ? definitionKey(change.definition) : undefined;
    return this.planned.alignment.schema.definitions.filter(
      (definition) =>
        !definition.implied &&
        ((definition.kind === "partition" && gone.covers(tablePart(qualifiedName(definition)))) ||
          definition.uses?.some((use) =>
            use.kind === "table"
              ? gone.covers(columnPart(use.table, use.column ?? ""))
              : use.kind === "definition" && use.key === key,
          )),
    );
  }
}
