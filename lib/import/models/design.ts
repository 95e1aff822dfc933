import { DESIGN_FORMAT, type Design, type DesignEnum, emptyDesign } from "../../design/design";
import { ModelwrightError } from "../../design/error";
import { underscore } from "../../design/inflection";
import { Lineage } from "../../design/lineage";
import { type Model, modelSchema } from "../../design/model";
import { defaultTableName } from "../../design/naming";
import { isRecord } from "../../design/same";
import {
  type ClassDeclaration,
  type Declaration,
  type Declarations,
  FIELD_BUILDERS,
  hasDerivedTypeArgument,
  isField,
  type Options,
  sourcesFor,
} from "../../export/models/declarations";
import { formerOf, type Notes, subjectOf, withoutNotes } from "../../export/models/notes";
import { type CodeNames, References } from "../../export/models/references";
import {
  ASSOCIATION_SPELLINGS,
  CONSTRAINTS,
  FIELD_SPELLINGS,
  INDEX_KEY_SPELLINGS,
  MODEL_SPELLINGS,
  read,
} from "../../export/models/spellings";
import { rowsOf } from "./data";
import { defaultText, typeNamedBy } from "./field-type";
import { DerivedIds, type Ids } from "./ids";

/** A `.sql` file, with what it creates. */
export interface DefinitionSource {
  file: string;
  key: string;
  options: Options;
  id?: string;
}

export interface ReadDesign {
  /** Not yet checked against the design's schema. */
  design: Design;
  names: CodeNames;
  /** Where each part is declared, by its id. */
  places: Map<string, string>;
}

/** The design that the declarations stand for. Each of them is given its part's id. */
export function designOf(
  declarations: Declarations,
  definitions: DefinitionSource[] = [],
  ids: Ids = new DerivedIds(),
): ReadDesign {
  return new Reader(declarations, definitions, ids).read();
}

class Reader {
  private readonly names: CodeNames = new Map();
  private readonly places = new Map<string, string>();
  private readonly notes: Required<Notes> = { formerNames: {}, answers: {}, adopt: {} };
  private readonly classes: Map<string, ClassDeclaration>;
  private readonly skeleton: Pick<Design, "models" | "enums" | "definitions">;
  private readonly references: References;
  private readonly lineage: Lineage;

  constructor(
    private readonly declarations: Declarations,
    private readonly definitions: DefinitionSource[],
    private readonly ids: Ids,
  ) {
    const { classes, enums } = declarations;
    this.classes = new Map(classes.map((declared) => [declared.name, declared]));
    this.identify("", classes, ({ name, options }) => {
      const { table = [], stored = [] } = formerOf(subjectOf("", "model"), options.formerly);
      const own = options.table ?? defaultTableName(String(options.storedAs ?? options.name ?? name));
      return [`${options.schema ? `${options.schema}.` : ""}${own}`, ...table, ...stored.map(defaultTableName)];
    });
    this.identify("enum", enums, ({ args, options }) => [
      `${options.schema ? `${options.schema}.` : ""}${args[0]}`,
      ...namesIn(options.formerly),
    ]);
    const sources = definitions.map((source) => ({ ...source, name: source.file, place: source.file }));
    this.identify("sql", sources, ({ key }) => [key]);
    this.skeleton = {
      models: classes.map((declared) => this.outline(declared)),
      enums: enums.map((declared) => this.enumOutline(declared)),
      definitions: sources.map(({ id }) => ({ id })) as Design["definitions"],
    };
    this.references = new References(this.skeleton, this.names);
    this.lineage = new Lineage(this.skeleton.models);
  }

  read(): ReadDesign {
    const { classes, enums, settings, layout } = this.declarations;
    const models = classes.map((declared, place) => this.model(declared, this.skeleton.models[place] as Model));
    const types = enums.map((declared, place) => {
      const { formerLabels: _, ...rest } = withoutNotes(
        declared.options,
        subjectOf(declared.id ?? "", "other"),
        this.notes,
      );
      return { ...this.resolved(rest, undefined, declared), ...this.skeleton.enums[place] };
    });
    const definitions = this.definitions.map(({ file, options }, place) => ({
      ...this.resolved(options, undefined, { place: file }),
      ...this.skeleton.definitions[place],
    }));
    // These only remark on parts, so one that is gone takes its remark with it.
    const { importedIds, ...sheet } = this.references.toIds(layout, undefined, () => undefined);
    const { formerNames, answers, adopt, dataSteps, ...rest } = settings;
    const noted = this.references.toIds(
      { formerNames, answers, adopt, dataSteps } as Partial<Design>,
      undefined,
      () => undefined,
    );
    const declared = Object.entries(this.notes.adopt ?? {}).map(([id, each]) => [
      id,
      this.references.toIds(each, undefined, () => undefined),
    ]);
    const adopted = { ...noted.adopt, ...Object.fromEntries(declared) };
    const design = {
      ...emptyDesign("Models"),
      ...this.resolved(rest, undefined, { place: "register()" }),
      format: DESIGN_FORMAT,
      models,
      enums: types,
      definitions,
      formerNames: { ...noted.formerNames, ...this.notes.formerNames },
      ...(noted.dataSteps && { dataSteps: noted.dataSteps }),
      answers: { ...noted.answers, ...this.notes.answers },
      ...(Object.keys(adopted).length > 0 && { adopt: adopted }),
      ...(importedIds !== undefined && { importedIds }),
      layout: { positions: {}, ...sheet },
    };
    return { design: design as Design, names: this.names, places: this.places };
  }

  /** `namesOf` gives what the database calls the part, and then what it once did. */
  private identify<Part extends { id?: string; name: string; place?: string }>(
    owner: string,
    parts: Part[],
    namesOf: (part: Part) => string[],
  ): void {
    const ids = this.ids.assign(
      owner,
      parts.map((part) => ({ id: part.id, names: namesOf(part) })),
    );
    for (const [place, part] of parts.entries()) {
      part.id = ids[place] ?? "";
      this.names.set(part.id, part.name);
      if (part.place) this.places.set(part.id, part.place);
    }
  }

  /** As much of a model as it takes to resolve the names that others use. */
  private outline(declared: ClassDeclaration): Model {
    const { id = "", members, rules, parent } = declared;
    const [fields, associations] = [members.filter(isField), members.filter((member) => !isField(member))];
    const former = ({ options }: Declaration, kind: "field" | "belongsTo"): string[] =>
      Object.values(formerOf(subjectOf("", kind), options.formerly)).flat();
    this.identify(id, fields, (field) => [String(field.options.column ?? nameOf(field)), ...former(field, "field")]);
    this.identify(`${id} links`, associations, (link) => [
      String(link.options.column ?? `${nameOf(link)}_id`),
      ...former(link, "belongsTo"),
    ]);
    this.identify(`${id} rules`, rules, ({ builder, args, options }) => [
      String(options.name ?? JSON.stringify([builder, args, options.where])),
    ]);
    const idOf = (name: unknown): string => this.classes.get(String(name))?.id ?? String(name).replace(/^#/, "");
    const outlined = (list: Declaration[]) => list.map((rule) => ({ id: rule.id, name: rule.options.name }));
    return {
      id,
      ...(parent !== undefined && { parentId: idOf(parent) }),
      abstract: declared.options.abstract === true,
      fields: fields.map((field) => ({ id: field.id })),
      associations: associations.map(({ id, builder, args: [target], options }) => ({
        id,
        kind: builder.startsWith("has") && "through" in options ? `${builder}Through` : builder,
        ...(builder === "polymorphic" ? { targetIds: [target].flat().map(idOf) } : { targetId: idOf(target) }),
      })),
      indexes: outlined(rules.filter(({ builder }) => builder === "index")),
      constraints: outlined(rules.filter(({ builder }) => builder !== "index")),
    } as Model;
  }

  private enumOutline({ id = "", args: [name, given], options: { formerLabels } }: Declaration): DesignEnum {
    const labels = [given].flat().map((label): { name: string; id?: string } => ({ name: label as string }));
    const formerOf = (label: string): string[] =>
      isRecord(formerLabels) && Object.hasOwn(formerLabels, label) ? namesIn(formerLabels[label]) : [];
    this.identify(id, labels, (label) => [label.name, ...formerOf(label.name)]);
    for (const label of labels)
      if (formerOf(label.name).length > 0) this.notes.formerNames[label.id ?? ""] = formerOf(label.name);
    return { id, name, labels } as DesignEnum;
  }

  private model(declared: ClassDeclaration, outline: Model): Options {
    const subject = subjectOf(outline.id, this.lineage.isSubclass(outline) ? "subclass" : "model");
    const { rows, ...options } = withoutNotes(declared.options, subject, this.notes);
    const said = this.resolved(read(options, MODEL_SPELLINGS), outline, declared);
    said.rows = rowsOf(rows, this.declarations, (columnId) => this.resolved({ columnId }, outline, declared).columnId);
    const those = (isOwn: boolean) =>
      Object.entries(said).filter(([key, value]) => value !== undefined && key in modelSchema.shape === isOwn);
    const { members, rules } = declared;
    return {
      id: outline.id,
      name: declared.name,
      ...(outline.parentId !== undefined && { parentId: outline.parentId }),
      ...Object.fromEntries(those(true)),
      ...(those(false).length > 0 && { options: Object.fromEntries(those(false)) }),
      fields: members.filter(isField).map((field) => this.field(field, outline)),
      associations: members.filter((member) => !isField(member)).map((link) => this.association(link, outline)),
      indexes: rules.filter(({ builder }) => builder === "index").map((rule) => this.rule(rule, outline)),
      constraints: rules.filter(({ builder }) => builder !== "index").map((rule) => this.rule(rule, outline)),
    };
  }

  private field(declared: Declaration, owner: Model): Options {
    const { id = "", builder, typeArgument } = declared;
    const options = read(withoutNotes(declared.options, subjectOf(id, "field"), this.notes), FIELD_SPELLINGS);
    const { limit, precision, scale, unsigned, array, ...rest } = options;
    if (!FIELD_BUILDERS.includes(builder))
      fail(
        declared,
        `There is no ${builder}. For a type without a builder of its own, write field.of("${builder.slice("field.".length)}").`,
      );
    const type = read(
      { ...typeNamedBy(declared, this.declarations.settings), limit, precision, scale, unsigned, array },
      [],
    );
    if (isRecord(rest.default) && "value" in rest.default)
      rest.default = { kind: "value", value: defaultText(rest.default.value, type) };
    const typescript = hasDerivedTypeArgument(builder, rest) || !typeArgument ? {} : { typescript: typeArgument };
    return this.resolved({ name: nameOf(declared), type, ...typescript, ...rest, id }, owner, declared);
  }

  private association(declared: Declaration, owner: Model): Options {
    const { id = "", builder, args, name } = declared;
    const { references } = this;
    const outline = references.association(id);
    const subject = subjectOf(id, builder === "belongsTo" ? builder : "other");
    const options = read(withoutNotes(declared.options, subject, this.notes), ASSOCIATION_SPELLINGS);
    const target = builder === "polymorphic" ? { targetIds: args[0] } : { targetId: args[0] };
    const part = this.resolved(
      { kind: outline?.kind, name: nameOf(declared), ...target, ...options, id },
      owner,
      declared,
    );
    if (outline?.kind === "hasOne" || outline?.kind === "hasMany")
      part.inverseId ??=
        references.inverseOf(owner, outline.targetId) ??
        fail(
          declared,
          `${args[0]} has no one association that points at ${this.names.get(owner.id)}. Add a belongsTo there, or say which with { as: "…" }.`,
        );
    if (outline?.kind.endsWith("Through")) {
      const near = references.associationsOf(references.middleOf(String(part.throughId)));
      part.sourceId ??=
        sourcesFor(name)
          .map((each) => near.get(each))
          .find(Boolean) ??
        fail(
          declared,
          `${options.throughId} leads to no association named like ${name}. Say which to follow with { source: "…" }.`,
        );
    }
    return part;
  }

  private rule(declared: Declaration, owner: Model): Options {
    const { id = "", builder, args } = declared;
    const options = withoutNotes(declared.options, subjectOf(id, "other"), this.notes);
    const keys = [args[0]].flat().map((key) => read(isRecord(key) ? key : { column: key }, INDEX_KEY_SPELLINGS));
    const constraint = CONSTRAINTS[builder as keyof typeof CONSTRAINTS];
    const given = constraint ? { kind: constraint.kind, [constraint.key]: args[0] } : { keys };
    return this.resolved({ ...given, ...options, id }, owner, declared);
  }

  private resolved(part: Options, owner: Model | undefined, at: { place?: string }): Options {
    return this.references.toIds(part, owner, (name) =>
      /^\p{Lu}[^.]*$/u.test(name)
        ? fail(at, `There is no model ${name}. Correct the name, or add its file to the folder and to models.ts.`)
        : fail(at, `"${name}" is no field or association that can be named here. Use its property's name.`),
    );
  }
}

function nameOf({ name, options }: Declaration): string {
  return String(options.name ?? underscore(name));
}

function namesIn(formerly: unknown): string[] {
  return formerOf(subjectOf("", "other"), formerly).name ?? [];
}

export function fail({ place }: { place?: string | undefined }, message: string): never {
  throw new ModelwrightError(place ? `${place}: ${message}` : message);
}
