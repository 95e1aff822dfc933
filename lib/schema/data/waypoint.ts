import type { DataStep, ShapeColumn, ShapeEnum, ShapeTable, Waypoint } from "../../design/data";
import type { Design } from "../../design/design";
import { enumTypeSql } from "../../design/field-type";
import { isSame, own } from "../../design/same";
import { namesIn, takesWholeRows } from "../../sql/data-statements";
import type { Compilation } from "../compile";
import { rulesOf, uniqueColumnsOf } from "../rule";
import { type Column, type EnumType, type Origin, primaryKeyOf, type Table } from "../schema";
import { sparse } from "../sparse";
import { referenceRowsOf, type TableRows } from "./reference-rows";

/** Takes waypoints from one design, and tells whether the design still is as an earlier one says. */
export class Waypoints {
  private readonly rows: TableRows[];

  constructor(
    private readonly design: Design,
    private readonly compiled: Compilation,
  ) {
    this.rows = referenceRowsOf(compiled);
  }

  /**
   * The tables that the SQL names, with their keys, their type columns and the columns that it names. `target` comes
   * first. A part that the SQL knows only by a former name has that name here.
   */
  of(sql: string, target?: { table: Table; column: Column }): Waypoint {
    const names = namesIn(sql);
    const named = this.compiled.schema.tables.filter(
      (table) => table !== target?.table && !table.external && names.has(this.nameIn(names, table)),
    );
    const tables = [...(target ? [target.table] : []), ...named].map((table) =>
      this.shapeOf(table, sql, table === target?.table ? target.column : undefined),
    );
    const types = new Set(tables.flatMap(({ columns }) => columns.map(({ type }) => type.replace(/\[\]$/, ""))));
    const enums = this.compiled.schema.enums.filter(
      (type) => !type.external && (types.has(enumTypeSql(type)) || names.has(type.name)),
    );
    return { tables, ...sparse({ enums: enums.map((type) => this.enumShapeOf(type)) }) };
  }

  /** Whether the design has all this as it was. `isLeft` says whether a part that the design has lost is still at hand. */
  fits(
    { kind, waypoint: { tables, enums = [] } }: { kind: DataStep["kind"]; waypoint: Waypoint },
    isLeft = (_table: ShapeTable, _column: ShapeColumn): boolean => false,
  ): boolean {
    const { schema } = this.compiled;
    const tableFits = (was: ShapeTable): boolean => {
      const table = schema.tables.find(({ origin }) => origin?.id === was.tableId);
      const [holder] = schema.tables.filter(
        ({ name, schema }) => name === was.name && schema === (was.schema ?? "public"),
      );
      if (table !== holder || !isSame(was.rows, this.rows.find((one) => one.table === table)?.set)) return false;
      // A model that joins a family or leaves it changes which rows a data step finds. An answer goes with its column.
      const modelsIn = (columns: ShapeColumn[]): unknown[] => columns.flatMap(({ stored = [] }) => stored);
      const models = modelsIn(table?.columns.map((column) => this.columnShapeOf(column)) ?? was.columns);
      if (kind === "sql" && !isSame(modelsIn(was.columns), models)) return false;
      return was.columns.every((had) => {
        const column = table?.columns.find(({ origin }) => origin?.id === had.columnId);
        if (column !== table?.columns.find(({ name }) => name === had.name)) return false;
        if (!column) return isLeft(was, had);
        const now = this.columnShapeOf(column);
        const isStored = had.stored?.every((one) => now.stored?.some((other) => isSame(one, other))) ?? true;
        return isStored && isSame([had.type, had.default, had.computed], [now.type, now.default, now.computed]);
      });
    };
    const enumFits = (was: ShapeEnum): boolean => {
      const type = schema.enums.find(({ origin }) => origin?.id === was.enumId);
      const has = ({ labelId, name }: ShapeEnum["labels"][number]): boolean =>
        type?.labels.some((label) => label.origin?.id === labelId && label.name === name) === true;
      return type?.name === was.name && was.labels.every(has);
    };
    return tables.every(tableFits) && enums.every(enumFits);
  }

  private shapeOf(table: Table, sql: string, target: Column | undefined): ShapeTable {
    const names = namesIn(sql);
    const name = this.nameIn(names, table);
    const set = this.rows.find((one) => one.table === table)?.set;
    const key = primaryKeyOf(table)?.columns ?? [];
    const isWhole = takesWholeRows(sql);
    const taken = new Set([
      ...key,
      ...(set?.columns ?? []),
      ...table.columns.flatMap((one) => (one.storedValues ? one.name : [])),
    ]);
    const written = new Map(table.columns.map((column) => [column.name, this.nameIn(names, column, table.columns)]));
    for (const { name: own, generation } of table.columns) {
      if (!isWhole && !names.has(written.get(own) ?? own)) continue;
      for (const one of [own, ...(generation?.kind === "expression" ? namesIn(generation.expression) : [])])
        taken.add(one);
    }
    const columns = [
      ...(target ? [target] : []),
      ...table.columns.filter((one) => one.name !== target?.name && taken.has(one.name)),
    ];
    const asWritten = (list: string[]): string[] => list.map((one) => written.get(one) ?? one);
    const unique = rulesOf(table).flatMap((rule) => {
      const list = rule.kind === "primaryKey" ? undefined : uniqueColumnsOf(rule);
      return list?.every((one) => taken.has(one)) ? [asWritten(list)] : [];
    });
    return {
      tableId: table.origin?.id,
      ...(table.schema !== "public" && { schema: table.schema }),
      ...this.named(table, name),
      columns: columns.map((column) => this.columnShapeOf(column, written.get(column.name))),
      ...sparse({ key: asWritten(key), unique }),
      ...(set && { rows: { ...set, key: asWritten(set.key), columns: asWritten(set.columns) } }),
    };
  }

  private columnShapeOf(column: Column, name = column.name): ShapeColumn {
    const { origin, type, notNull, generation, storedValues } = column;
    return {
      columnId: origin?.id,
      ...this.named(column, name),
      type,
      ...(notNull && { notNull }),
      ...(column.default !== undefined && { default: column.default }),
      ...(generation?.kind === "expression"
        ? { computed: generation.expression }
        : generation && { counts: generation.kind }),
      ...(storedValues && { stored: storedValues.map((one) => ({ valueId: one.origin.id, value: one.value })) }),
    };
  }

  private enumShapeOf(type: EnumType): ShapeEnum {
    return {
      enumId: type.origin?.id,
      ...(type.schema !== "public" && { schema: type.schema }),
      ...this.named(type),
      labels: type.labels.map((label) => ({ labelId: label.origin?.id, ...this.named(label) })),
    };
  }

  private named(part: Part, name = part.name): { name: string; formerly?: string[] } {
    return { name, ...sparse({ formerly: this.formerNamesOf(part).filter((one) => one !== name) }) };
  }

  private nameIn(names: Set<string>, part: Part, siblings: Part[] = this.compiled.schema.tables): string {
    const isMeant = (former: string): boolean => names.has(former) && siblings.every(({ name }) => name !== former);
    return names.has(part.name) ? part.name : (this.formerNamesOf(part).findLast(isMeant) ?? part.name);
  }

  private formerNamesOf({ origin }: Part): string[] {
    return (own(this.design.formerNames, origin?.id ?? "") as string[] | undefined) ?? [];
  }
}

interface Part {
  name: string;
  origin?: Origin;
}
