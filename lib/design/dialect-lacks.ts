import { definitionKindWords } from "./definition";
import type { Design } from "./design";
import { DIALECTS, type Dialect, FEATURES, type Feature, hasFeature } from "./dialect";
import type { Field } from "./field";
import { plural } from "./inflection";
import type { Model } from "./model";
import type { Place } from "./place";
import type { ModelIndex } from "./rule";

/** One use of something that a dialect does not have. */
export interface Lack {
  place: Place;
  /** What uses it, as the start of a sentence: "Pet.tags". */
  subject: string;
  /** What the dialect has none of: "arrays". */
  lacking: string;
  /** What `remove` does, where that is more than to drop an option: "is deleted". */
  outcome?: string;
  /** It changes the design in place. */
  remove(): void;
}

/** The properties of each kind of part that stand for a feature. Comments are not here: a design may keep them for its readers. */
const PROPERTIES = {
  design: { access: "access" },
  item: { schema: "schemas", access: "access", rows: "data" },
  options: {
    strict: "strict",
    withoutRowid: "withoutRowid",
    engine: "engines",
    rowFormat: "engines",
    charset: "charsets",
    collation: "charsets",
    unlogged: "unlogged",
    parameters: "parameters",
    partitionBy: "partitionBy",
    inheritsIds: "inherits",
    rowSecurity: "policies",
    forceRowSecurity: "policies",
    replicaIdentity: "replicaIdentity",
  },
  field: {
    charset: "charsets",
    onUpdate: "onUpdate",
    invisible: "invisible",
    srid: "srid",
    onConflict: "onConflict",
    details: "columnDetails",
  },
  type: { unsigned: "unsigned" },
  generation: { always: "sequences", sequence: "sequences" },
  index: {
    include: "indexOptions",
    nullsNotDistinct: "indexOptions",
    invisible: "invisible",
    parameters: "parameters",
  },
  indexKey: {
    length: "prefixLengths",
    collation: "indexCollations",
    operatorClass: "indexOptions",
    nulls: "indexOptions",
  },
  constraint: {
    nullable: "nullableKeys",
    columnOptions: "keyColumnOptions",
    onConflict: "onConflict",
    include: "indexOptions",
    nullsNotDistinct: "indexOptions",
    withoutOverlaps: "temporalKeys",
    deferrable: "deferrableKeys",
    parameters: "parameters",
    notValid: "notValid",
    notEnforced: "notEnforced",
    noInherit: "inherits",
  },
  foreignKey: {
    onDeleteColumnIds: "foreignKeyOptions",
    matchFull: "foreignKeyOptions",
    notEnforced: "foreignKeyOptions",
    period: "temporalKeys",
    deferrable: "deferrableForeignKeys",
    notValid: "notValid",
  },
} satisfies Record<string, Record<string, Feature>>;

type Site = Pick<Lack, "place" | "subject">;

/** All in the design that this dialect has no way to say. */
export function lacksOf(design: Design, dialect: Dialect): Lack[] {
  const search = new Search(dialect);
  search.inProperties(() => ({ place: {}, subject: "The design" }), "design", design);
  for (const model of design.models) search.inModel(model);
  for (const item of design.enums)
    search.inProperties(() => ({ place: { enumId: item.id }, subject: `The enum ${item.name}` }), "item", item);
  for (const definition of design.definitions) {
    const { id, kind, name } = definition;
    const site = (): Site => ({ place: { definitionId: id }, subject: `The ${definitionKindWords(kind)} ${name}` });
    if (DIALECTS[dialect].definitionKinds.includes(kind)) search.inProperties(site, "item", definition);
    else
      search.found.push({
        ...site(),
        lacking: plural(definitionKindWords(kind)),
        ...deletion(design.definitions, definition),
      });
  }
  const { dataSteps = [] } = design;
  for (const step of hasFeature(dialect, "data") ? [] : dataSteps)
    if (step.kind === "sql")
      search.found.push({
        place: {},
        subject: `The data step ${step.name}`,
        lacking: FEATURES.data[0],
        ...deletion(dataSteps, step),
      });
  return search.found;
}

class Search {
  readonly found: Lack[] = [];
  private readonly lacked: Map<string, Map<string, Feature>>;

  constructor(private readonly dialect: Dialect) {
    const lackedIn = (row: Record<string, Feature>): Map<string, Feature> =>
      new Map(Object.entries(row).filter(([, feature]) => !hasFeature(dialect, feature)));
    this.lacked = new Map(Object.entries(PROPERTIES).map(([kind, row]) => [kind, lackedIn(row)]));
  }

  inProperties(site: () => Site, kind: keyof typeof PROPERTIES, part: object | false | undefined): void {
    if (!part) return;
    const lacked = this.lacked.get(kind);
    for (const key in part) {
      const feature = lacked?.get(key);
      const value: unknown = feature && Reflect.get(part, key);
      if (!feature || value === undefined || value === false || (key === "schema" && value === "public")) continue;
      this.note(site, feature, { remove: () => void Reflect.deleteProperty(part, key) });
    }
  }

  inModel(model: Model): void {
    const own = (): Site => ({ place: { modelId: model.id }, subject: model.name });
    const member = (memberId: string, subject: string): Site => ({ place: { modelId: model.id, memberId }, subject });
    const rule = ({ id, name }: { id: string; name?: string }, kind: string, some: string): Site =>
      member(id, name ? `The ${kind} ${name}` : `${some} of ${model.name}`);
    this.inProperties(own, "item", model);
    this.inProperties(own, "options", model.options);
    this.inProperties(own, "constraint", model.key);
    for (const field of model.fields)
      if (!field.virtual) this.inField(() => member(field.id, `${model.name}.${field.name}`), field);
    for (const index of model.indexes) this.inIndex(() => rule(index, "index", "An index"), index, model);
    for (const constraint of model.constraints) {
      const site = (): Site => rule(constraint, "constraint", "A constraint");
      if (constraint.kind === "exclusion") this.note(site, "exclusions", deletion(model.constraints, constraint));
      else this.inProperties(site, "constraint", constraint);
    }
    for (const link of model.associations) {
      const site = (): Site => member(link.id, `${model.name}.${link.name}`);
      const options = link.kind === "belongsTo" && link.foreignKey;
      this.inProperties(site, "foreignKey", options);
      if ("onDelete" in link && link.onDelete === "setDefault")
        this.note(site, "setDefault", { remove: () => void delete link.onDelete });
      if (options && options.onUpdate === "setDefault")
        this.note(site, "setDefault", { remove: () => void delete options.onUpdate });
    }
  }

  private inField(site: () => Site, field: Field): void {
    this.inProperties(site, "field", field);
    this.inProperties(site, "type", field.type);
    this.inProperties(site, "generation", field.generation);
    if (!field.type.array) return;
    const remove = (): void => {
      field.type = { kind: "sql", name: "json" };
      if (field.default?.kind === "value" && field.default.value === "{}") field.default.value = "[]";
      else delete field.default;
    };
    this.note(site, "arrays", { outcome: "becomes json", remove });
  }

  private inIndex(site: () => Site, index: ModelIndex, { indexes }: Model): void {
    const { method, where, unique } = index;
    // PostgreSQL's extensions bring methods of their own.
    const { indexMethods } = DIALECTS[this.dialect];
    const isMysqls = method === "fulltext" || method === "spatial";
    if (method && !indexMethods.includes(method) && (this.dialect !== "postgres" || isMysqls)) {
      this.found.push({ ...site(), lacking: `${method} indexes`, ...deletion(indexes, index) });
      return;
    }
    // Without its condition, a unique index would refuse rows that it takes now.
    if (where)
      this.note(site, "partialIndexes", unique ? deletion(indexes, index) : { remove: () => void delete index.where });
    this.inProperties(site, "index", index);
    for (const key of index.keys) this.inProperties(site, "indexKey", key);
  }

  private note(site: () => Site, feature: Feature, removal: Pick<Lack, "outcome" | "remove">): void {
    if (!hasFeature(this.dialect, feature)) this.found.push({ ...site(), lacking: FEATURES[feature][0], ...removal });
  }
}

function deletion<Part>(list: Part[], part: Part): Pick<Lack, "outcome" | "remove"> {
  return { outcome: "is deleted", remove: () => void (list.includes(part) && list.splice(list.indexOf(part), 1)) };
}
