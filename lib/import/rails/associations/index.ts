import type { Association, Through } from "../../../design/association";
import { type Id, newId } from "../../../design/id";
import type { Model } from "../../../design/model";
import { displayName } from "../../../schema/schema";
import type { ModelClass, ModelClasses } from "../models/classes";
import { type Declaration, isPolymorphic } from "../models/declarations";
import type { ModelsByClass } from "../models/families";
import type { App } from "../ruby/app";
import { textOf, textsOf } from "../ruby/value";
import { addBelongsTo, addHas, addPolymorphic, addTarget } from "./direct";
import { addJoined, joinOf } from "./join";
import { areSame, type Link, type Links, Unresolved } from "./links";
import { literalScope } from "./literal-scope";

export interface Declared {
  declarations: ReadonlyMap<ModelClass, Declaration[]>;
  classes: ModelClasses;
  models: ModelsByClass;
  /** Those that the design has already, because they made its columns. */
  made?: ReadonlySet<Declaration>;
}

/** A declaration that the design has now, as an association of this model. */
export interface Arrival {
  owner: Model;
  declaration: Declaration;
}

/** Each kind needs those before it. */
const ORDER = ["belongs_to", "has_one", "has_many", "has_and_belongs_to_many", "through"];

/** Gives the models their associations. Each one that is left out is reported with the reason. */
export function addAssociations(links: Links, declared: Declared, app: App): Arrival[] {
  return new Associations(links, declared, app).addAll();
}

class Associations {
  /** Not yet added. A through association may need a later one, and then adds it first. */
  private readonly waiting = new Map<Model, Set<Declaration>>();
  private readonly arrivals: Arrival[] = [];
  /** The names of those that read more rows than in Rails, by their own scope or by that of one which they follow. */
  private readonly widened = new Map<Id, string>();

  constructor(
    private readonly links: Links,
    private readonly declared: Declared,
    private readonly app: App,
  ) {
    for (const [modelClass, declarations] of declared.declarations) {
      const owner = declared.models.get(modelClass);
      if (owner) this.waiting.set(owner, new Set([...(this.waiting.get(owner) ?? []), ...declarations]));
      else
        for (const { site, name } of declarations)
          app.report.skip(site, `${modelClass.name}.${name} is left out with its model.`);
    }
  }

  addAll(): Arrival[] {
    for (const kind of ORDER) {
      for (const [owner, declarations] of this.waiting) {
        for (const declaration of declarations) {
          if ((declaration.options.has("through") ? "through" : declaration.macro) === kind)
            this.add(owner, declaration);
        }
      }
    }
    return this.arrivals;
  }

  private add(owner: Model, declaration: Declaration): void {
    const { name, site } = declaration;
    this.waiting.get(owner)?.delete(declaration);
    try {
      if (!this.declared.made?.has(declaration)) this.make(owner, declaration);
      this.addDelegatedTypes(owner, declaration);
      this.reportScope(owner, this.addScope(owner, declaration) ? { ...declaration, scope: undefined } : declaration);
      this.arrivals.push({ owner, declaration });
    } catch (error) {
      if (!(error instanceof Unresolved)) throw error;
      this.app.report.skip(site, `${owner.name}.${name} is left out: ${error.message}.`);
    }
  }

  private addScope(owner: Model, { name, scopeBody }: Declaration): boolean {
    const association = owner.associations.find((candidate) => candidate === this.links.find(owner, name));
    // The far side of a many-to-many has no entry of its own.
    if (
      !scopeBody ||
      association?.name !== name ||
      association.kind === "belongsTo" ||
      association.kind === "polymorphic"
    )
      return false;
    const scope = literalScope(scopeBody, this.links.compiled.tableOf(association.targetId)?.columns ?? []);
    if (scope && Object.keys(scope).length > 0) association.scope = scope;
    return scope !== undefined;
  }

  private reportScope(owner: Model, { name, site, scope, macro }: Declaration): void {
    const association = this.links.find(owner, name);
    const steps = association && "throughId" in association ? [association.throughId, association.sourceId] : [];
    const followed = steps.map((id) => this.widened.get(id)).find(Boolean);
    const label = `${owner.name}.${name}`;
    const say = (what: string): void => this.app.report.skip(site, `${label} ${what}.`);
    const more = "so it can return rows that Rails leaves out";
    if (scope === "narrows") say(`is imported without its scope, ${more}`);
    else if (followed) say(`follows ${followed}, which lost its scope, ${more}`);
    else if (scope && macro === "has_one")
      say("is imported without its scope, so of several rows it can return another");
    else if (scope) say("is imported without its scope, so it returns the same rows, but not in Rails' order");
    if (association && (scope === "narrows" || followed)) this.widened.set(association.id, label);
  }

  private make(owner: Model, declaration: Declaration): void {
    const { links } = this;
    const { macro, name, options, foreignKey, foreignType } = declaration;
    const earlier = links.find(owner, name);
    if (earlier && earlier.kind !== "manyToMany")
      throw new Unresolved("the model has or inherits another of that name");
    if (options.has("through")) this.addThrough(owner, declaration);
    else if (isPolymorphic(declaration) && foreignType) addPolymorphic(links, owner, name, foreignKey, foreignType);
    else if (macro === "belongs_to") {
      const key = textsOf(options.get("primary_key"));
      addBelongsTo(links, owner, name, foreignKey, this.targetOf(declaration), key);
    } else if (macro === "has_and_belongs_to_many") {
      const table = links.compiled.tableOf(owner.id);
      const join = joinOf(declaration, table ? displayName(table) : "", this.app.inflector);
      addJoined(links, owner, name, this.targetOf(declaration), join);
    } else {
      const target = this.targetOf(declaration);
      const opposite = this.oppositeOf(owner, declaration, target);
      if (opposite) addBelongsTo(links, owner, name, opposite.columns, target, opposite.targetColumns);
      else addHas(links, owner, declaration, target);
    }
  }

  /** A has-one whose `inverse_of` is a has-many starts from that one's columns, so it is a belongs-to. */
  private oppositeOf(owner: Model, { macro, options }: Declaration, target: Model): Link | undefined {
    const [inverseName, key] = [textOf(options.get("inverse_of")), textsOf(options.get("primary_key"))];
    if (macro !== "has_one" || !inverseName || !key || options.has("foreign_key")) return undefined;
    const link = this.links.readBy(this.need(target, inverseName));
    return link?.holder === owner && areSame(link.columns, key) ? link : undefined;
  }

  private addThrough(owner: Model, declaration: Declaration): void {
    const { macro, name, options } = declaration;
    const throughName = textOf(options.get("through")) ?? "";
    const through = this.need(owner, throughName);
    if (!through)
      throw new Unresolved(`it goes through ${throughName}, which is not among the model's own associations`);
    const middle = "targetId" in through ? this.links.compiled.lineage.model(through.targetId) : undefined;
    if (!middle) throw new Unresolved(`it goes through ${throughName}, which is polymorphic`);
    const sourceNames = textsOf(options.get("source")) ?? [...this.app.inflector.singulars(name), name];
    const source = sourceNames.reduce<Association | undefined>(
      (found, next) => found ?? this.need(middle, next),
      undefined,
    );
    if (!source) throw new Unresolved(`${middle.name} has no association ${sourceNames[0]} to follow`);
    if (source.kind === "polymorphic" && !options.has("source_type"))
      throw new Unresolved(`${middle.name}.${source.name} is polymorphic, and no source_type is given`);
    const targetId =
      source.kind === "polymorphic" ? this.targetOf(declaration).id : this.narrowed(source.targetId, declaration);
    if (source.kind === "polymorphic") addTarget(this.links, source, this.targetOf(declaration));
    const association: Through = {
      kind: macro === "has_one" ? "hasOneThrough" : "hasManyThrough",
      id: newId(),
      name,
      targetId,
      throughId: through.id,
      sourceId: source.id,
    };
    owner.associations.push(association);
    this.links.name(owner, association, name);
  }

  /** `class_name` can keep a through association to a subclass of what its source reads. */
  private narrowed(targetId: string, { target }: Declaration): string {
    const named = target && this.declared.models.get(target);
    return named && this.links.lineOf(named).some(({ id }) => id === targetId) ? named.id : targetId;
  }

  private need(model: Model, name: string): Association | undefined {
    for (const member of this.links.lineOf(model).toReversed()) {
      const declaration = [...(this.waiting.get(member) ?? [])].find((candidate) => candidate.name === name);
      if (declaration) this.add(member, declaration);
    }
    return this.links.find(model, name);
  }

  private addDelegatedTypes(owner: Model, { name, options, declarer, site }: Declaration): void {
    const association = this.links.find(owner, name);
    if (association?.kind !== "polymorphic") return;
    for (const type of textsOf(options.get("types")) ?? []) {
      const found = this.declared.classes.find([type], declarer);
      const target = found && this.declared.models.get(found);
      if (target) addTarget(this.links, association, target);
      else this.app.report.skip(site, `${owner.name}.${name} lacks its target ${type}, which is not among the models.`);
    }
  }

  private targetOf({ target, targetName }: Declaration): Model {
    const model = target && this.declared.models.get(target);
    if (model && this.links.compiled.tableOf(model.id)) return model;
    throw new Unresolved(target ? `${target.name} has no table` : `${targetName} is not among the models`);
  }
}
