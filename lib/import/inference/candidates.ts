import type { Field } from "../../design/field";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { columnNameOf } from "../../design/naming";
import type { Table } from "../../schema/schema";

/** A base model with its table. */
export interface Subject {
  model: Model;
  table: Table;
}

export interface Pair {
  name: string;
  id: Field;
  type: Field;
}

/** The columns named `x_id` and `x_type` that no association has. With a foreign key on the id, the type is a plain category. */
export function pairsOf({ model }: Subject): Pair[] {
  const free = new Map(unlinkedFields(model).map((field) => [wordsOf(field), field]));
  return [...free].flatMap(([words, type]) => {
    const name = words.replace(/_type$/, "");
    const id = name !== words && isText(type) && free.get(`${name}_id`);
    return id ? [{ name, id, type }] : [];
  });
}

/** The column that has a name which some mapper gives its type column, and holds text. */
export function typeFieldOf(subject: Subject): Field | undefined {
  const own = `${underscore(subject.model.name)}_type`;
  const paired = pairsOf(subject).map(({ type }) => type);
  const fields = unlinkedFields(subject.model).filter((field) => isText(field) && !paired.includes(field));
  return ["type", "sti_type", "dtype", "discriminator", "class_name", "kind", own]
    .map((name) => fields.find((field) => wordsOf(field) === name))
    .find(Boolean);
}

function unlinkedFields({ fields, associations }: Model): Field[] {
  const linked = associations.flatMap((link) =>
    link.kind === "belongsTo"
      ? (link.columnIds ?? [])
      : link.kind === "polymorphic"
        ? Object.values(link.pair ?? {})
        : [],
  );
  return fields.filter(({ id, virtual }) => !virtual && !linked.includes(id));
}

function isText({ type }: Field): boolean {
  return type.kind === "sql" && !type.array && /^(text|n?varchar)(\(\d+\))?$/.test(type.name);
}

function wordsOf(field: Field): string {
  return underscore(columnNameOf(field));
}
