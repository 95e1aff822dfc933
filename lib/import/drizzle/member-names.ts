import type { Design } from "../../design/design";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { columnNameOf, tableNameOf } from "../../design/naming";
import { camelName } from "../../export/typescript/identifier";
import { nameKey, type Table } from "../../schema/schema";

/** The names that a model's members and columns have, told apart as the properties of exported code are. */
export class MemberNames {
  private taken?: Set<string>;

  constructor(private readonly model: Model) {}

  isFree(name: string): boolean {
    return !this.all().has(essence(name));
  }

  /** A member's name for this property, or for one like it if that is taken. */
  take(name: string): string {
    if (!this.isFree(name)) return this.take(`${name}_record`);
    this.all().add(essence(name));
    return underscore(name);
  }

  giveUp(name: string): void {
    this.all().delete(essence(name));
  }

  private all(): Set<string> {
    const { fields, associations } = this.model;
    this.taken ??= new Set(
      ["id", ...fields.map(columnNameOf), ...[...fields, ...associations].map(({ name }) => name)].map(essence),
    );
    return this.taken;
  }
}

/** Where the code's property is not the one that an export would derive from the column, the field keeps it. */
export function keepPropertyNames(design: Design, declared: Table[]): void {
  const tables = new Map(declared.map((table) => [nameKey(table), table]));
  for (const model of design.models) {
    const table = tables.get(nameKey({ schema: model.schema ?? "public", name: tableNameOf(model) }));
    const keys = new Map(table?.columns.map(({ name, origin }) => [name, origin?.id]));
    const names = new MemberNames(model);
    for (const field of model.fields) {
      const column = columnNameOf(field);
      const key = keys.get(column) ?? column;
      if (key !== column && names.isFree(key)) Object.assign(field, { name: names.take(key), column });
    }
  }
}

function essence(name: string): string {
  return camelName(name).toLowerCase();
}
