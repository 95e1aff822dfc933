import { type Design, emptyDesign } from "../design/design";
import { addAssociation } from "../design/edit/associations";
import { addField, updateField } from "../design/edit/fields";
import { addConstraint, addIndex, addModel, updateModel } from "../design/edit/models";
import { removeParts } from "../design/edit/removal";
import { revise } from "../design/edit/revise";
import type { Field, FieldType } from "../design/field";
import { parseType } from "../design/field-type";
import { compile } from "../schema/compile";
import { findProblems } from "../schema/problems";
import { followRenames } from "../schema/renames";
import type { Column, Schema } from "../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../sql/quote";

// The pools are small, so that names often collide, swap and get reused.
const MODELS = ["Ant", "Bee", "Cod", "Doe", "Elk", "Fox"];
const FIELDS = ["a", "b", "c", "d", "order", 'It\'s "odd"'];
const ENUMS = ["hue", "mood", "Tier"];
const LABELS = ["1", "2", "3", "it's", "x y"];
const TYPES = [
  "integer",
  "bigint",
  "smallint",
  "text",
  "varchar(9)",
  "varchar(4)",
  "numeric(6,2)",
  "numeric(6,1)",
  "jsonb",
];
export const ROWS = 3;

export const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, place) => from + place);

/** `MODELWRIGHT_SEEDS=1-2000` runs these in place of the usual few. */
export function chosenSeeds(): number[] | undefined {
  const [first, last = first] = process.env.MODELWRIGHT_SEEDS?.split("-").map(Number) ?? [];
  return first ? range(first, last) : undefined;
}

/** Random designs, rows and edits, always the same for one seed. */
export class Randomness {
  private state: number;
  private ids = 0;

  constructor(seed: number) {
    this.state = Math.imul(seed, 2654435761) | 1;
  }

  below(count: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return Math.floor(((this.state >>> 8) / 2 ** 24) * count);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  design(): Design {
    const growth = [
      "model",
      "model",
      "enum",
      ...Array.from({ length: 22 }, () =>
        this.pick([
          "model",
          "subclass",
          "field",
          "field",
          "field",
          "field",
          "generated",
          "link",
          "index",
          "check",
          "unique",
          "default",
        ]),
      ),
    ];
    return { ...growth.reduce((design, name) => this.edit(design, name), emptyDesign("Random")), formerNames: {} };
  }

  edited(design: Design, count: number): Design {
    return Array.from({ length: count }).reduce<Design>(
      (result) => this.edit(result, this.pick(Object.keys(this.edits(result)))),
      design,
    );
  }

  /** Statements that give every table three rows that break no rule. */
  rows(schema: Schema): string {
    const inserts = schema.tables.map((table) => {
      const columns = table.columns.filter(({ generation }) => !generation);
      const isLinked = (column: Column) =>
        table.constraints.some((rule) => rule.kind === "foreignKey" && rule.columns.includes(column.name));
      const isChecked = table.constraints.some((rule) => rule.name.endsWith("_required"));
      const value = (column: Column, row: number) => {
        if (!column.notNull && !isChecked && this.below(5) === 0) return "NULL";
        if (column.storedValues)
          return column.storedValues.length > 0 ? quoteText(this.pick(column.storedValues).value) : "NULL";
        const labels = schema.enums.find((type) => quoteQualified(type) === column.type)?.labels;
        if (labels) return quoteText(labels[(row - 1) % labels.length].name);
        return quoteText(
          column.type === "numeric(6,2)" && !isLinked(column) && this.below(2) === 0 ? `${row}.25` : String(row),
        );
      };
      const rows = Array.from({ length: ROWS }, (_, place) =>
        columns.map((column) => value(column, place + 1)).join(", "),
      );
      const names = columns.map(({ name }) => quoteName(name)).join(", ");
      return `INSERT INTO ${quoteQualified(table)} ${names ? `(${names}) VALUES (${rows.join("), (")})` : `SELECT FROM generate_series(1, ${ROWS})`};`;
    });
    // Tables may point at each other.
    return `BEGIN; SET LOCAL session_replication_role = replica; ${inserts.join("\n")} COMMIT;`;
  }

  /** An edit that would leave the design with an error is not made. */
  private edit(design: Design, name: string): Design {
    const edited = this.edits(design)[name]?.();
    const followed = edited && followRenames(design, edited);
    return followed && !findProblems(followed).some(({ severity }) => severity === "error") ? followed : design;
  }

  private edits(design: Design): Record<string, () => Design | undefined> {
    this.ids += 1;
    const id = `id${this.ids}`;
    const [model, other] = [this.pick(design.models), this.pick(design.models)];
    const plain = model?.fields.filter(({ generation }) => !generation) ?? [];
    const [field, second] = [this.pick(plain), this.pick(plain)];
    const type = this.pick(design.enums);
    const anyType = (): FieldType =>
      type && this.below(5) === 0 ? { kind: "enum", enumId: type.id } : parseType(this.pick(TYPES));
    const change = (changes: Partial<Field>) => field && updateField(design, model.id, field.id, changes);
    const isNumber = field?.type.kind === "sql" && /int|numeric/.test(field.type.name);
    const isRead = (one: Field) =>
      design.models.some((any) =>
        JSON.stringify([any.constraints, any.indexes, any.fields.map((each) => each.generation)]).includes(
          JSON.stringify(`${quoteName(one.name)} `).slice(1, -1),
        ),
      );
    const withFill = (result: Design | undefined, fieldId: string) =>
      result && { ...result, answers: { ...result.answers, [fieldId]: { fill: "id::text" } } };
    const labels = (recipe: (list: { id: string; name: string }[]) => void) =>
      type && revise(design, (draft) => recipe(draft.enums[design.enums.indexOf(type)].labels));
    const swap = (one: { name: string }, another: { name: string }) => {
      [one.name, another.name] = [another.name, one.name];
    };
    const inModel = (recipe: (fields: Field[]) => void) =>
      revise(design, (draft) => recipe(draft.models[design.models.indexOf(model)].fields));
    return {
      model: () => addModel(design, id, this.pick(MODELS)),
      subclass: () => model && addModel(design, id, this.pick(MODELS), model.id),
      renameModel: () => model && updateModel(design, model.id, { name: this.pick(MODELS) }),
      swapModels: () =>
        model &&
        revise(design, (draft) =>
          swap(draft.models[design.models.indexOf(model)], draft.models[design.models.indexOf(other)]),
        ),
      removeModel: () =>
        design.models.length > 1 && !design.models.some(({ parentId }) => parentId === model.id)
          ? removeParts(design, [model.id], new Map(model.parentId ? [[model.id, model.parentId]] : []))
          : undefined,
      takeModelName: () =>
        model !== other && !other.parentId && !design.models.some(({ parentId }) => parentId === other.id)
          ? updateModel(removeParts(design, [other.id]), model.id, { name: other.name })
          : undefined,
      moveSchema: () => model && updateModel(design, model.id, { schema: model.schema ? undefined : "Side" }),
      key: () =>
        model && updateModel(design, model.id, { key: { kind: "generated", type: this.pick(["integer", "bigint"]) } }),
      comment: () => change({ comment: this.pick([undefined, "it's"]) }),
      field: () =>
        model &&
        withFill(
          addField(design, model.id, { id, name: this.pick(FIELDS), type: anyType(), required: this.below(3) === 0 }),
          id,
        ),
      generated: () =>
        isNumber
          ? addField(design, model.id, {
              id,
              name: this.pick(FIELDS),
              type: parseType("numeric"),
              generation: { kind: "expression", expression: `${quoteName(field.name)} * 2` },
            })
          : undefined,
      renameField: () => change({ name: this.pick(FIELDS) }),
      swapFields: () =>
        field && inModel((fields) => swap(fields[model.fields.indexOf(field)], fields[model.fields.indexOf(second)])),
      takeFieldName: () =>
        field !== second && !isRead(second)
          ? updateField(removeParts(design, [second.id]), model.id, field.id, { name: second.name })
          : undefined,
      removeField: () => (field && !isRead(field) ? removeParts(design, [field.id]) : undefined),
      retype: () =>
        field && isRead(field)
          ? change({ type: parseType(this.pick(["bigint", "numeric(6,1)"])) })
          : change({ type: anyType(), default: undefined }),
      required: () => field && withFill(change({ required: !field.required }), field.id),
      unique: () => (field?.type.kind === "sql" ? change({ unique: !field.unique }) : undefined),
      default: () =>
        field?.type.kind === "sql"
          ? change({ default: this.pick([undefined, { kind: "value", value: "7" }]) })
          : undefined,
      index: () =>
        field &&
        addIndex(design, model.id, {
          id,
          keys: [...new Set([field, second])].map((one) => ({ columnId: one.id })),
          where: isNumber && this.below(2) === 0 ? `${quoteName(field.name)} > 1` : undefined,
        }),
      check: () =>
        isNumber
          ? addConstraint(design, model.id, {
              kind: "check",
              id,
              expression: `${quoteName(field.name)} > -${this.below(3)}`,
            })
          : undefined,
      link: () => {
        const name = this.pick(["owner", "mate"]);
        const association = this.pick([
          { kind: "belongsTo", id, name, targetId: other?.id },
          { kind: "polymorphic", id, name, targetIds: [other?.id] },
          { kind: "manyToMany", id, name: `${name}s`, targetId: other?.id },
        ] as const);
        return model && addAssociation(design, model.id, structuredClone(association) as never);
      },
      removeRule: () => {
        const rule = model && this.pick([...model.indexes, ...model.constraints, ...model.associations]);
        return rule && removeParts(design, [rule.id]);
      },
      enum: () =>
        revise(
          design,
          (draft) =>
            void draft.enums.push({
              id,
              name: this.pick(ENUMS),
              labels: ["1", "2", "3", "spare"].map((name) => ({ id: `${id}-${name}`, name })),
            }),
        ),
      renameEnum: () =>
        type &&
        revise(
          design,
          (draft) => void Object.assign(draft.enums[design.enums.indexOf(type)], { name: this.pick(ENUMS) }),
        ),
      addLabel: () =>
        labels((list) => void list.splice(this.below(list.length + 1), 0, { id, name: this.pick(LABELS) })),
      renameLabel: () => labels((list) => void Object.assign(this.pick(list), { name: this.pick(LABELS) })),
      swapLabels: () => labels((list) => swap(this.pick(list), this.pick(list))),
      reorderLabels: () => labels((list) => void list.reverse()),
      removeLabel: () => labels((list) => void (list.length > 3 && list.pop())),
    };
  }
}

/** A view that the design does not know, over one column of one table. */
export function strangerView(design: Design, random: Randomness): string {
  const table = random.pick(compile(design).tables.filter(({ schema }) => schema === "public"));
  return `CREATE VIEW stranger AS SELECT ${quoteName(random.pick(table.columns).name)} AS seen FROM ${quoteQualified(table)};`;
}
