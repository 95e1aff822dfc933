import type { Association } from "../../design/association";
import type { Definition } from "../../design/definition";
import type { Design, DesignEnum } from "../../design/design";
import { DIALECTS, dialectOf } from "../../design/dialect";
import type { Field } from "../../design/field";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { isRecord, isSame } from "../../design/same";
import { ColumnTypes, valueType } from "../drizzle/column-types";
import { Names } from "../drizzle/names";
import { isSelfContainedType } from "../typescript/type-text";
import { writtenRows, writtenStep } from "./data";
import {
  type ClassDeclaration,
  type Declaration,
  type Declarations,
  hasDerivedTypeArgument,
  type Options,
  sourcesFor,
} from "./declarations";
import { definitionNameIn } from "./definition-name";
import { NoteTaker, subjectOf } from "./notes";
import { type CodeNames, References } from "./references";
import {
  ASSOCIATION_SPELLINGS,
  CONSTRAINTS,
  FIELD_SPELLINGS,
  INDEX_KEY_SPELLINGS,
  MODEL_SPELLINGS,
  written,
} from "./spellings";

/** All that the design says, as model files say it. It takes a design with errors too, as the canvas may hold one. */
export function declarationsOf(design: Design, names: CodeNames): Declarations {
  return new Declarer(design, names).all();
}

class Declarer {
  private readonly references: References;
  private readonly notes: NoteTaker;
  private readonly compiled: Names["compiled"];
  private readonly types: ColumnTypes;

  constructor(
    private readonly design: Design,
    private readonly names: CodeNames,
  ) {
    const drizzleNames = new Names(design);
    this.references = new References(design, names);
    this.notes = new NoteTaker(design, this.references);
    this.compiled = drizzleNames.compiled;
    this.types = new ColumnTypes(drizzleNames);
  }

  all(): Declarations {
    const { format: _, models, enums, definitions, dataSteps, layout, importedIds, ...rest } = this.design;
    const declared = {
      classes: models.map((model) => this.model(model)),
      enums: enums.map((type) => this.enumeration(type)),
    };
    const listed = definitions.map((definition) => this.definition(definition));
    const steps = dataSteps?.map((step) => writtenStep(step, this.nameOf(step.id), this.references));
    const settings = {
      ...this.references.toNames({ ...rest, ...this.notes.left }),
      definitions: listed,
      dataSteps: steps,
    };
    // An empty list or map means nothing, but where the design may also leave it out.
    const isUsual = ([key, value]: [string, unknown]): boolean =>
      /^(definitions|dataSteps|removedDefinitions|ignore|formerNames|answers|adopt|gaps)$/.test(key) &&
      Object.keys(value ?? {}).length === 0;
    return {
      ...declared,
      settings: Object.fromEntries(Object.entries(settings).filter((entry) => !isUsual(entry))),
      layout: this.references.toNames({ ...layout, importedIds }),
    };
  }

  private model(model: Model): ClassDeclaration {
    const { id, name, parentId, fields, associations, indexes, constraints, options, rows: _rows, ...rest } = model;
    const { lineage } = this.compiled;
    const parent = lineage.parentOf(model);
    const said = written(this.references.toNames({ ...rest, ...options }, model), MODEL_SPELLINGS);
    const keysVary = !parent && model.abstract && !model.key && lineage.descendantsOf(model).some(({ key }) => key);
    const notes = this.notes.take(subjectOf(id, lineage.isSubclass(model) ? "subclass" : "model"));
    const rules = [
      ...indexes.map(({ keys, ...index }) => {
        const columns = this.references.toNames(keys, model).map((key) => written(key, INDEX_KEY_SPELLINGS));
        return this.rule(
          model,
          "index",
          columns.map((key) => (Object.keys(key).join() === "column" ? key.column : key)),
          index,
        );
      }),
      ...constraints.map(({ kind, ...constraint }) => {
        const builder = kind === "exclusion" ? "exclude" : kind;
        const { [CONSTRAINTS[builder].key]: given, ...others } = constraint as Options & { id: string };
        const arg = kind === "unique" ? this.references.toNames({ columnIds: given }, model).columnIds : given;
        return this.rule(model, builder, arg, { ...others, id: constraint.id });
      }),
    ];
    return {
      id,
      name: this.nameOf(id),
      parent: parent && this.nameOf(parent.id),
      ...withImplied(
        {
          name,
          ...said,
          ...(keysVary && { key: "own" }),
          ...notes,
          rows: writtenRows(model, this.compiled, this.references),
        },
        { name: this.nameOf(id) },
      ),
      members: [
        ...fields.map((field) => this.field(model, field)),
        ...associations.map((each) => this.association(model, each)),
      ],
      rules,
    };
  }

  private field(model: Model, field: Field): Declaration {
    const { id, type, typescript, ...rest } = written(this.references.toNames(field, model), FIELD_SPELLINGS);
    const { kind: _, name: typeName, enumId, ...modifiers }: Options = field.type;
    const isCommon = DIALECTS[dialectOf(this.design)].types.some(({ name }) => name === typeName);
    const isKnownEnum = this.names.has(String(enumId));
    const [builder, args] =
      field.type.kind === "enum"
        ? ["field.enum", [isKnownEnum ? { $name: this.nameOf(field.type.enumId) } : `#${enumId}`]]
        : isCommon
          ? [`field.${typeName}`, []]
          : ["field.of", [typeName]];
    const isOwnType =
      !hasDerivedTypeArgument(builder, rest) && field.typescript !== undefined && isSelfContainedType(field.typescript);
    const options = {
      ...modifiers,
      ...rest,
      typescript: isOwnType ? undefined : typescript,
      ...this.notes.take(subjectOf(field.id, "field")),
    };
    return {
      id: field.id,
      name: this.nameOf(field.id),
      builder,
      args,
      typeArgument: isOwnType
        ? field.typescript
        : hasDerivedTypeArgument(builder, rest)
          ? this.derivedType(model, field)
          : undefined,
      ...withImplied(options, { name: underscore(this.nameOf(field.id)) }),
    };
  }

  /** Where the values are not of the builder's usual type: those of a domain, and timestamps in a key. */
  private derivedType(model: Model, field: Field): string | undefined {
    const [table, column] = [this.compiled.tableOf(model.id), this.compiled.columnOf(model.id, field.id)];
    const type = table && column ? this.types.of(table, column) : this.types.ofField(field);
    const usual = field.type.kind === "sql" && /^(timestamp(tz)?|datetime)$/.test(field.type.name) ? "Date" : "string";
    if (type.enum || (type.value === usual && !type.typescript)) return undefined;
    return field.type.array && !type.array && !type.typescript ? `${type.value}` : valueType(type);
  }

  private association(model: Model, association: Association): Declaration {
    const { id } = association;
    const { id: _, kind, targetId, targetIds, ...rest }: Options = this.references.toNames(association, model);
    const targets = [targetIds ?? targetId].flat().filter((name) => !String(name).startsWith("#"));
    const name = underscore(this.nameOf(id));
    const implied: Options = { name };
    if ("inverseId" in association && this.references.inverseOf(model, association.targetId) === association.inverseId)
      implied.as = rest.inverseId;
    if ("sourceId" in association) {
      const near = this.references.associationsOf(this.references.middleOf(association.throughId));
      implied.source = sourcesFor(this.nameOf(id)).find((each) => near.has(each));
    }
    const notes = this.notes.take(subjectOf(id, kind === "belongsTo" ? kind : "other"));
    return {
      id,
      name: this.nameOf(id),
      builder: association.kind.replace("Through", ""),
      args: [targetIds ?? targetId],
      typeArgument: targets.join(" | ") || "never",
      ...withImplied({ ...written(rest, ASSOCIATION_SPELLINGS), ...notes }, implied),
    };
  }

  private rule(model: Model, builder: string, arg: unknown, { id, ...rest }: Options & { id: string }): Declaration {
    const options = { ...this.references.toNames(rest, model), ...this.notes.take(subjectOf(id, "other")) };
    return { id, name: "", builder, args: [arg], ...withImplied(options, {}) };
  }

  private enumeration({ id, name, labels, ...rest }: DesignEnum): Declaration {
    const former = labels.map((label) => [label.name, this.notes.formerNamesOf(label.id)]).filter(([, names]) => names);
    const options = {
      ...this.references.toNames(rest),
      ...this.notes.take(subjectOf(id, "other")),
      formerLabels: former.length > 0 ? Object.fromEntries(former) : undefined,
    };
    return {
      id,
      name: this.nameOf(id),
      builder: "enumeration",
      args: [name, labels.map((label) => label.name)],
      ...withImplied(options, {}),
    };
  }

  private definition({ id, sql, ...rest }: Definition): Options {
    const file = { $file: this.nameOf(id) };
    const { kind, schema, name, on, arguments: types, ...others } = this.references.toNames(rest);
    const named = { kind, schema, name, on, arguments: types };
    const { options } = withImplied(
      { ...(!isSame(named, definitionNameIn(sql, dialectOf(this.design))) && named), ...others },
      {},
    );
    return Object.keys(options).length > 0 ? { sql: file, ...options } : file;
  }

  private nameOf(id: string): string {
    return this.names.get(id) ?? "";
  }
}

function withImplied(all: Options, implied: Options): { options: Options; implied: Options } {
  const plain = (value: unknown): unknown =>
    isRecord(value) || Array.isArray(value) ? JSON.parse(JSON.stringify(value)) : value;
  const entries = Object.entries(all).filter(([, value]) => value !== undefined);
  const those = (isImplied: boolean): Options =>
    Object.fromEntries(
      entries
        .filter(([key, value]) => (implied[key] === value) === isImplied)
        .map(([key, value]) => [key, plain(value)]),
    );
  return { options: those(false), implied: those(true) };
}
