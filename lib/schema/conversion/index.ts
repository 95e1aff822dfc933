import { definitionKindWords } from "../../design/definition";
import type { Design } from "../../design/design";
import { DIALECTS, type Dialect, dialectOf, withDialect } from "../../design/dialect";
import { lacksOf } from "../../design/dialect-lacks";
import { removeParts } from "../../design/edit/removal";
import type { Field } from "../../design/field";
import { parseType, typeLabel } from "../../design/field-type";
import type { Id } from "../../design/id";
import { listed } from "../../design/inflection";
import type { Model } from "../../design/model";
import { tableNameOf } from "../../design/naming";
import { partsOf } from "../../design/parts";
import { itemIdOf } from "../../design/place";
import { shareUnchanged } from "../../design/same";
import { type Compilation, compilation } from "../compile";
import { mapModelSql } from "../references/model-sql";
import { convertField, type FieldRole, isUsualDefault, roleOf } from "./fields";
import { convertSql } from "./sql";

export { takeDialect } from "./take";

export interface Conversion {
  design: Design;
  /** What the other database cannot hold, and the SQL that its author has to look at. `id` is of the part that it befalls. */
  losses: { id: Id; text: string }[];
}

/** The same design for another database. Ids, names, associations and the layout stay. */
export function convertDialect(design: Design, dialect: Dialect): Conversion {
  return dialectOf(design) === dialect ? { design, losses: [] } : new Converter(design, dialect).convert();
}

class Converter {
  private readonly losses: Conversion["losses"] = [];
  /** The fields that share a loss, by its words. */
  private readonly narrowed = new Map<string, { id: Id; label: string }[]>();
  private readonly from: Dialect;
  private readonly label: string;
  private readonly compiled: Compilation;
  private readonly names = new Map<string, string>();

  constructor(
    private readonly given: Design,
    private readonly to: Dialect,
  ) {
    this.from = dialectOf(given);
    this.label = DIALECTS[to].label;
    this.compiled = compilation(given);
    const { tables, definitions } = this.compiled.schema;
    for (const { name } of [...definitions, ...tables.flatMap((table) => [table, ...table.columns])])
      this.names.set(name.toLowerCase(), name);
  }

  convert(): Conversion {
    // These say how one database was, or how to get past its rows.
    const { adopt: _adopt, exact: _exact, dataSteps = [], ...kept } = structuredClone(this.given);
    const design = withDialect({ ...kept, answers: {}, removedDefinitions: [] }, this.to);
    for (const step of dataSteps.filter((one) => one.kind === "sql"))
      this.lose(
        step.id,
        `The data step “${step.name}” is deleted: it is written for the rows in ${DIALECTS[this.from].label}`,
      );
    this.keepNamesApart(design);
    this.dropLacks(design);
    design.models = design.models.map((model) => this.convertModel(model));
    design.definitions = design.definitions.filter((definition) => {
      const subject = `The ${definitionKindWords(definition.kind)} ${definition.name}`;
      if (definition.kind === "view") definition.sql = this.convertSql(definition.id, subject, definition.sql);
      else this.lose(definition.id, `${subject} is deleted: its body is written for ${DIALECTS[this.from].label}`);
      return definition.kind === "view";
    });
    for (const [loss, fields] of this.narrowed)
      this.lose(fields[0]?.id ?? "", `${listed(fields.map(({ label }) => label))}: ${loss}`);
    const left = new Set(partsOf(design).map(({ id }) => id));
    const gone = partsOf(this.given).flatMap(({ id }) => (left.has(id) ? [] : id));
    return { design: shareUnchanged(this.given, removeParts(design, gone)), losses: this.losses };
  }

  /** Two schemas may each have a table of one name, and on MySQL two tables may each have an index of one name. */
  private keepNamesApart({ models }: Design): void {
    const { tables } = this.compiled.schema;
    const taken = new Set(tables.filter(({ schema }) => schema === "public").map(({ name }) => name));
    for (const model of models) {
      const table = tables.find(({ origin }) => origin?.id === model.id);
      if (table && table.schema !== "public" && taken.has(table.name)) {
        model.table = `${table.schema}_${table.name}`;
        this.lose(model.id, `The table of ${model.name} becomes ${model.table}, since another is called ${table.name}`);
      }
      if (table) taken.add(tableNameOf(model));
    }
    for (const model of models) {
      const keys = model.associations.flatMap((link) => (link.kind === "belongsTo" && link.foreignKey) || []);
      for (const [space, rules] of [
        ["", model.indexes],
        ["\0", [...model.constraints, ...keys]],
      ] as const)
        for (const rule of rules) {
          if (rule.name === undefined) continue;
          if (taken.has(space + rule.name)) rule.name = `${tableNameOf(model)}_${rule.name}`;
          taken.add(space + rule.name);
        }
    }
  }

  private dropLacks(design: Design): void {
    const lacks = lacksOf(design, this.to);
    const told = new Set<string>();
    for (const { place, subject, lacking, outcome, remove } of lacks) {
      const id = place.memberId ?? itemIdOf(place) ?? "";
      const cause = `${this.label} has no ${lacking}`;
      remove();
      // A counter stays, and an unsigned number gets a type that holds it.
      if (/^(sequences|unsigned)/.test(lacking) || told.has(id + cause)) continue;
      told.add(id + cause);
      if (outcome) this.lose(id, `${subject} ${outcome}: ${cause}`);
      else this.narrow(id, subject, cause);
    }
  }

  private convertModel(model: Model): Model {
    // Two databases may both have these, but neither reads the other's.
    for (const [part, key, words] of [
      [model.options, "partitionBy", "partitioning"],
      ...[model.options, model.key, ...model.indexes, ...model.constraints].flatMap((part) => [
        [part, "parameters", "storage parameters"] as const,
        [part, "columnOptions", "options on the columns of a key"] as const,
      ]),
      ...[...model.fields, ...model.indexes.flatMap(({ keys }) => keys)].map(
        (part) => [part, "collation", "collations"] as const,
      ),
    ] as const) {
      if (part && key in part && Reflect.deleteProperty(part, key))
        this.narrow(model.id, model.name, `${DIALECTS[this.from].label}'s ${words} cannot be carried over`);
    }
    if (model.options && Object.keys(model.options).length === 0) delete model.options;
    for (const field of model.fields) this.convertField(model, field);
    return mapModelSql(model, ({ sql, role, memberId = model.id }) => {
      const field = model.fields.find(({ id }) => id === memberId);
      const subject = field
        ? `What computes ${model.name}.${field.name}`
        : `${role === "check" ? "A check" : "An index"} of ${model.name}`;
      return role === "default" ? sql : this.convertSql(memberId, subject, sql);
    });
  }

  private convertField(model: Model, field: Field): void {
    const label = `${model.name}.${field.name}`;
    const was = this.compiled.lineage.model(model.id)?.fields.find(({ id }) => id === field.id) ?? field;
    const role: FieldRole = roleOf(this.compiled, model.id, field);
    if (!was.type.array) field.type = was.type;
    const loss = convertField(field, was.type.array ? "postgres" : this.from, this.to, role);
    if (loss === false) field.type = parseType(this.to === "mysql" && role.isIndexed ? "varchar" : "text", this.to);
    if (field.virtual) return;
    if (loss === false)
      this.lose(
        field.id,
        `${label} becomes text: ${this.label} has no type for ${typeLabel(was.type, [], this.from) || "any value"}`,
      );
    else if (loss) this.narrow(field.id, label, loss);
    // PostgreSQL computes a column on reading only from version 18 on.
    if (field.generation?.kind === "expression" && this.to === "postgres") delete field.generation.virtual;
    if (field.generation?.kind === "identity" && !role.isKey && this.to !== "postgres") {
      delete field.generation;
      this.lose(field.id, `${label} no longer counts up: in ${this.label} only the key does`);
    }
    const given = field.default;
    const isBytes = field.type.kind === "sql" && /blob|bytea|binary/.test(field.type.name);
    if (!given || (given.kind === "value" ? !isBytes : isUsualDefault(given.expression, this.to))) return;
    const converted = given.kind === "value" ? undefined : convertSql(given.expression, this.from, this.to, new Map());
    if (converted?.isSure) field.default = { kind: "expression", expression: converted.sql };
    else {
      delete field.default;
      this.lose(field.id, `${label} loses its default, ${given.kind === "value" ? given.value : given.expression}`);
    }
  }

  private convertSql(id: Id, subject: string, given: string): string {
    const { sql, isSure } = convertSql(given, this.from, this.to, this.names);
    if (!isSure) this.lose(id, `${subject} stays, but has SQL that ${this.label} may not read alike`);
    return sql;
  }

  private narrow(id: Id, label: string, loss: string): void {
    const known = this.narrowed.get(loss) ?? [];
    if (known.at(-1)?.label !== label) known.push({ id, label });
    this.narrowed.set(loss, known);
  }

  private lose(id: Id, text: string): void {
    this.losses.push({ id, text });
  }
}
