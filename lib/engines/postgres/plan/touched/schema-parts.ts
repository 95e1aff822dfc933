import type { EnumType, Schema, SchemaDefinition, Table } from "../../../../schema/schema";
import { definitionPart, enumPart, type MemberList, type Part, partKey, tablePart } from "./part";

type Item = Table | EnumType | SchemaDefinition;
type Named = { name: string };
/** Any object or member, as parts address it. */
type Fields = Named & Partial<Record<MemberList, Named[]>> & Record<string, unknown>;

/** A schema that is read and changed part by part. The schema that it was given stays as it is. */
export class SchemaParts {
  private indexed?: Map<string, { list: Part["object"]["list"]; fields: Fields }>;

  constructor(private readonly given: Schema) {}

  /** A plan with no step never asks. */
  private get objects(): NonNullable<SchemaParts["indexed"]> {
    if (this.indexed) return this.indexed;
    this.indexed = new Map();
    const { tables, enums, definitions } = this.given;
    for (const table of tables) this.set(tablePart(table), table);
    for (const type of enums) this.set(enumPart(type), type);
    for (const definition of definitions) this.set(definitionPart(definition), definition);
    return this.indexed;
  }

  get schema(): Schema {
    const schema: Record<Part["object"]["list"], unknown[]> = { tables: [], enums: [], definitions: [] };
    for (const { list, fields } of this.objects.values()) schema[list].push(fields);
    return { tables: schema.tables, enums: schema.enums, definitions: schema.definitions } as Schema;
  }

  object<Kind extends Item>({ object }: Part): Kind | undefined {
    return this.objects.get(partKey({ object }))?.fields as Kind | undefined;
  }

  /** Whether the object or member is there, whatever the part's property. */
  has({ object, member }: Part): boolean {
    return this.get({ object, member }) !== undefined;
  }

  get({ object, member, property }: Part): unknown {
    const fields = this.objects.get(partKey({ object }))?.fields;
    const holder = member ? fields?.[member.list]?.find(({ name }) => name === member.name) : fields;
    return property === undefined ? holder : (holder as Fields | undefined)?.[property];
  }

  /** No value removes the part. Nothing happens where what would hold it is missing. */
  set(part: Part, value: unknown): void {
    const { object, member, property } = part;
    const key = partKey({ object });
    if (property !== undefined) {
      const holder = this.get({ object, member }) as Fields | undefined;
      const { [property]: _old, ...rest } = holder ?? ({} as Record<string, unknown>);
      if (holder) this.set({ object, member }, value === undefined ? rest : { ...rest, [property]: value });
    } else if (member) {
      const fields = this.objects.get(key)?.fields;
      const members = fields?.[member.list] ?? [];
      const place = members.findIndex(({ name }) => name === member.name);
      const given = value === undefined ? [] : [value as Named];
      const next = place < 0 ? [...members, ...given] : members.toSpliced(place, 1, ...given);
      if (fields) this.set({ object }, { ...fields, [member.list]: next });
    } else if (value === undefined) this.objects.delete(key);
    else this.objects.set(key, { list: object.list, fields: value as Fields });
  }
}
