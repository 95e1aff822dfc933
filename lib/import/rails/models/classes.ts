import { demodulize } from "../../../design/inflector";
import { MAX_ANCESTORS, tooDeep } from "../../../design/lineage";
import type { Site } from "../report";
import type { App } from "../ruby/app";
import { type Call, CallReader } from "../ruby/calls";
import type { Namespace } from "../ruby/program";
import { isFalse, isTruthy, textOf, textsOf, type Value } from "../ruby/value";
import { VOCABULARY } from "./vocabulary";

/** A class that inherits from ActiveRecord, with its settings worked out as Rails would. */
export interface ModelClass {
  name: string;
  site: Site;
  parent?: ModelClass;
  isAbstract: boolean;
  /** Nothing for an abstract class above all tables. */
  table?: string;
  /** Nothing where inheritance is switched off. */
  typeColumn?: string;
  /** What the type column holds for it. */
  storedAs: string;
  primaryKey?: string[];
  /** Those of its own body and its concerns. */
  calls: Call[];
  instanceMethods: string[];
  classMethods: string[];
}

/** `ApplicationRecord` counts even where its file is not among those given. */
const ROOTS = new Set(["ActiveRecord::Base", "ApplicationRecord"]);

/** The class, then its ancestors. */
export function lineOf(modelClass: ModelClass): ModelClass[] {
  return [modelClass, ...(modelClass.parent ? lineOf(modelClass.parent) : [])];
}

/** Finds the models among an app's classes, and the class that an association means. */
export class ModelClasses {
  /** Each after its parent. */
  readonly all: ModelClass[] = [];
  private readonly byName = new Map<string, ModelClass | undefined>();
  /** By name in lower case, so that an acronym that we were not told of does no harm. */
  private readonly byFoldedName = new Map<string, ModelClass>();
  private readonly readers = new Map<ModelClass, CallReader>();
  private readonly engines: Set<string | undefined>;

  /** `tables` are those of the physical schema, by which the models of gems are recognised. */
  constructor(
    private readonly app: App,
    private readonly tables: ReadonlySet<string> = new Set(),
  ) {
    const isolations = app.program.callsNamed("isolate_namespace");
    this.engines = new Set(isolations.map((call) => textOf(app.argumentsOf(call)[0])));
    for (const name of app.program.namespaces.keys()) this.named(name);
  }

  /** Looks in the class itself, then in each module around it, as Rails does for an association. */
  find(names: readonly string[], from: ModelClass): ModelClass | undefined {
    const scopes = [from.name, ...outerNames(from.name)].map((name) => `${name}::`);
    const candidates = names.flatMap((name) =>
      name.startsWith("::") ? [name.slice(2)] : [...scopes.map((scope) => scope + name), name],
    );
    for (const candidate of candidates) {
      const found = this.byName.get(candidate) ?? this.byFoldedName.get(candidate.toLowerCase());
      if (found) return found;
    }
    return names.reduce<ModelClass | undefined>(
      (found, name) => found ?? this.undefinedClass(name, from.site),
      undefined,
    );
  }

  private named(name: string, descendants = 0): ModelClass | undefined {
    if (this.byName.has(name)) return this.byName.get(name);
    // Set first, for classes that inherit from each other.
    this.byName.set(name, undefined);
    const { program } = this.app;
    const namespace = program.namespaces.get(name);
    const parentName = namespace && program.superclassName(namespace);
    if (!namespace || parentName === undefined) return undefined;
    const parent =
      (descendants > MAX_ANCESTORS ? undefined : this.named(parentName, descendants + 1)) ??
      (parentName.includes("::") ? this.undefinedClass(parentName, namespace.site) : undefined);
    if (descendants + (parent ? lineOf(parent).length : 0) > MAX_ANCESTORS)
      throw tooDeep(namespace.site.file, descendants > 0 ? `a subclass of ${name}` : name);
    return parent || ROOTS.has(parentName) ? this.add(this.read(namespace, parent)) : undefined;
  }

  /** A class that the files lack, most often a gem's, is known by its table: `Noticed::Event` by `noticed_events`. */
  private undefinedClass(path: string, site: Site): ModelClass | undefined {
    const { inflector, program } = this.app;
    const name = path.replace(/^::/, "");
    const table = GEM_TABLES.get(name) ?? inflector.plural(inflector.underscore(name).replaceAll("/", "_"));
    if (program.namespaces.get(name)?.superclass || !this.tables.has(table)) return undefined;
    return this.add({ ...bareClass(name, site), table, typeColumn: "type" });
  }

  private add(modelClass: ModelClass): ModelClass {
    this.all.push(modelClass);
    this.byName.set(modelClass.name, modelClass);
    this.byFoldedName.set(modelClass.name.toLowerCase(), modelClass);
    return modelClass;
  }

  private read(namespace: Namespace, parent: ModelClass | undefined): ModelClass {
    const { program, inflector, report } = this.app;
    const { name, site } = namespace;
    const reader = new CallReader(program, inflector, {
      vocabulary: VOCABULARY,
      owner: namespace,
      parent: parent && this.readers.get(parent),
    });
    const calls = reader.classBody();
    const modelClass: ModelClass = {
      ...bareClass(name, site),
      parent,
      calls,
      ...reader.methods(),
    };
    this.readers.set(modelClass, reader);
    const own = (setting: string): Value | undefined => {
      const value = this.ownSetting(modelClass, setting);
      if (value?.kind !== "unknown") return value;
      report.skip(site, `The ${setting} of ${name} is known only when Ruby runs. Rails' default was taken.`);
      return undefined;
    };

    modelClass.isAbstract =
      name === "ApplicationRecord" ||
      isTruthy(own("abstract_class") ?? own("abstract_class?")) ||
      calls.some((call) => call.name === "primary_abstract_class");
    const typeColumn = own("inheritance_column");
    modelClass.typeColumn = typeColumn ? textOf(typeColumn) : parent ? parent.typeColumn : "type";
    modelClass.primaryKey = textsOf(own("primary_key")) ?? parent?.primaryKey;
    const isShort = isFalse(this.setting(modelClass, "store_full_sti_class"));
    modelClass.storedAs = textOf(own("sti_name")) ?? (isShort ? demodulize(name) : name);
    modelClass.table =
      textOf(own("table_name"))?.replace(/^public\./, "") ??
      parent?.table ??
      (modelClass.isAbstract ? undefined : this.defaultTable(modelClass));
    return modelClass;
  }

  private defaultTable(modelClass: ModelClass): string {
    const { inflector } = this.app;
    const isPlural = !isFalse(this.setting(modelClass, "pluralize_table_names"));
    const word = inflector.underscore(demodulize(modelClass.name));
    // A model inside another takes that one's name as a prefix: `Post::Draft` lives in `post_drafts`.
    const outer = this.named(outerNames(modelClass.name)[0] ?? "")?.table;
    const container = outer === undefined ? "" : `${isPlural ? inflector.singular(outer) : outer}_`;
    const [prefix, suffix] = [this.affix(modelClass, "table_name_prefix"), this.affix(modelClass, "table_name_suffix")];
    return prefix + container + (isPlural ? inflector.plural(word) : word) + suffix;
  }

  /** The nearest module that sets it decides, and failing that the class. */
  private affix(modelClass: ModelClass, setting: "table_name_prefix" | "table_name_suffix"): string {
    const { program, inflector } = this.app;
    for (const name of outerNames(modelClass.name)) {
      const outerModel = this.named(name);
      if (outerModel) return textOf(this.setting(outerModel, setting)) ?? "";
      const namespace = program.namespaces.get(name);
      const given = textOf(new CallReader(program, inflector, { owner: namespace }).ownResult(setting));
      if (given !== undefined) return given;
      if (setting === "table_name_prefix" && this.engines.has(name))
        return `${inflector.underscore(name).replaceAll("/", "_")}_`;
    }
    return textOf(this.setting(modelClass, setting)) ?? "";
  }

  private setting(modelClass: ModelClass, name: string): Value | undefined {
    return lineOf(modelClass).flatMap((member) => this.ownSetting(member, name) ?? [])[0] ?? this.app.setting(name);
  }

  /** Given as a class method, with `self.name =`, or with the `set_name` of Rails 3. */
  private ownSetting(modelClass: ModelClass, name: string): Value | undefined {
    const setter = modelClass.calls.findLast((call) => call.name === `${name}=` || call.name === `set_${name}`);
    return this.readers.get(modelClass)?.ownResult(name) ?? setter?.args[0];
  }
}

function bareClass(name: string, site: Site): ModelClass {
  return { name, site, isAbstract: false, storedAs: name, calls: [], instanceMethods: [], classMethods: [] };
}

/** The models of well-known gems whose table does not follow from their name. */
const GEM_TABLES = new Map([
  ["PaperTrail::Version", "versions"],
  ["Audited::Audit", "audits"],
  ["ActsAsTaggableOn::Tag", "tags"],
  ["ActsAsTaggableOn::Tagging", "taggings"],
  ["Doorkeeper::Application", "oauth_applications"],
  ["Doorkeeper::AccessGrant", "oauth_access_grants"],
  ["Doorkeeper::AccessToken", "oauth_access_tokens"],
]);

/** `A::B::C` gives `A::B` and `A`. */
function outerNames(name: string): string[] {
  const parts = name.split("::");
  return parts.slice(1).map((_, place) => parts.slice(0, -1 - place).join("::"));
}
