import type { Association } from "../../design/association";
import type { Design } from "../../design/design";
import { derivedId } from "../../design/id";
import { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { isRecord } from "../../design/same";

/** The name that a part has in the code, by its id: a class, a property, an enum's constant, a `.sql` file. */
export type CodeNames = Map<string, string>;

/** Every key of a design that holds ids is named so. A new one is thereby written by name, with no change here. */
const HOLDS_IDS = /Ids?$|^(include|typeFrom)$/;
/** These are maps with ids for keys. */
const KEYED_BY_ID = /^(formerNames|answers|adopt|positions)$/;

/** Gives nothing to leave the reference out. */
type Translate = (reference: string, near: Map<string, string>) => string | undefined;

/**
 * Turns ids into names, and back. A column or association of the model at hand goes by its property. Anything else has a
 * path, such as `Pet.owner`, or `Pet.owner:index` for what that derives. An id that nothing has a name for is `#id`.
 */
export class References {
  private readonly lineage: Lineage;
  private readonly paths = new Map<string, string>();
  private readonly ids = new Map<string, string>();
  private readonly nearby = new Map<string, Map<string, string>>();
  private readonly associations = new Map<string, Association>();

  /** Of the design it reads only the ids, the parents, the kinds and targets of associations, and the names of rules. */
  constructor(
    design: Pick<Design, "models" | "enums" | "definitions">,
    private readonly names: CodeNames,
  ) {
    this.lineage = new Lineage(design.models);
    for (const model of design.models) {
      const name = names.get(model.id);
      this.add(model.id, `${name}`);
      for (const { id } of [...model.fields, ...model.associations]) this.add(id, `${name}.${names.get(id)}`);
      for (const association of model.associations) this.associations.set(association.id, association);
      for (const [place, rule] of [...model.indexes, ...model.constraints].entries())
        this.add(rule.id, `${name}[${rule.name?.replaceAll(":", " ") ?? place}]`);
    }
    for (const { id, labels } of design.enums) {
      this.add(id, `enum.${names.get(id)}`);
      for (const label of labels) this.add(label.id, `enum.${names.get(id)}.${label.name}`);
    }
    for (const { id } of design.definitions) this.add(id, `sql.${names.get(id)}`);
  }

  /** `part` is a member of `owner`, or a part of the design that belongs to no model. */
  toNames<Part>(part: Part, owner?: Model): Part {
    const byName: Translate = (id, near) => [...near].find(([, other]) => other === id)?.[0] ?? this.pathOf(id);
    return this.translated(part, owner, byName) as Part;
  }

  toIds<Part>(part: Part, owner: Model | undefined, unknown: (name: string) => undefined): Part {
    return this.translated(part, owner, (name, near) => near.get(name) ?? this.idOf(name) ?? unknown(name)) as Part;
  }

  /** The columns of a model's table that have a property, by that. A field comes before a derived column of its name. */
  columnsOf(modelId: string | undefined): Map<string, string> {
    return this.near("columns", modelId, (family) => {
      const base = this.lineage.baseOf(family[0]) ?? family[0];
      const links = family.flatMap(({ associations }) => associations);
      const linked = links.flatMap(({ id, kind }): [string, string][] => {
        const [name, key] = [`${this.names.get(id)}`, derivedId(id, "key")];
        if (kind === "belongsTo")
          return [
            [`${name}Id`, key],
            [name, key],
          ];
        return kind === "polymorphic"
          ? [
              [`${name}Id`, key],
              [`${name}Type`, derivedId(id, "type")],
            ]
          : [];
      });
      return [
        ...this.named(family.flatMap(({ fields }) => fields)),
        ["id", derivedId(base.id, "key")],
        ["type", derivedId(base.id, "type")],
        ["createdAt", derivedId(base.id, "created_at")],
        ["updatedAt", derivedId(base.id, "updated_at")],
        ...linked,
      ];
    });
  }

  associationsOf(modelId: string | undefined): Map<string, string> {
    return this.near("associations", modelId, (family) =>
      this.named(family.flatMap(({ associations }) => associations)),
    );
  }

  /** The one association of the target that points back at the owner. With several, a has-one or has-many must name it. */
  inverseOf(owner: Model, targetId: string): string | undefined {
    const line = [owner, ...this.lineage.ancestorsOf(owner)].map(({ id }) => id);
    const target = this.lineage.model(targetId);
    const [only, ...others] = (target ? [target, ...this.lineage.ancestorsOf(target)] : [])
      .flatMap(({ associations }) => associations)
      .filter((link) =>
        (link.kind === "polymorphic" ? link.targetIds : link.kind === "belongsTo" ? [link.targetId] : []).some((id) =>
          line.includes(id),
        ),
      );
    return others.length === 0 ? only?.id : undefined;
  }

  association(id: string | undefined): Association | undefined {
    return this.associations.get(id ?? "");
  }

  /** The model that a through association passes. */
  middleOf(throughId: string | undefined): string | undefined {
    const step = this.association(throughId);
    return step && "targetId" in step ? step.targetId : undefined;
  }

  pathOf(id: string): string {
    const [own = "", ...derived] = id.split(".");
    const path = (each: string): string => this.paths.get(each) ?? `#${each}`;
    return [
      path(own),
      ...derived.map((each, place) => (place === 1 && this.paths.has(each) ? `(${path(each)})` : each)),
    ].join(":");
  }

  idOf(path: string): string | undefined {
    const id = (each: string): string | undefined =>
      this.ids.get(each) ?? (each.startsWith("#") ? each.slice(1) : undefined);
    if (this.ids.has(path)) return this.ids.get(path);
    const [own = "", ...derived] = path.split(":");
    const parts = [id(own), ...derived.map((each) => (each.startsWith("(") ? id(each.slice(1, -1)) : each))];
    return parts.includes(undefined) ? undefined : parts.join(".");
  }

  private translated(part: unknown, owner: Model | undefined, translate: Translate): unknown {
    const association = this.association(isRecord(part) ? String(part.id) : undefined);
    const targetId = association && "targetId" in association ? association.targetId : undefined;
    const own = (part: Record<string, unknown>, key: string): string => String(part[key]);
    const nearTo = (holder: Record<string, unknown>, key: string, modelId: string | undefined): Map<string, string> => {
      if (key === "inverseId") return this.associationsOf(targetId);
      if (key === "throughId") return this.associationsOf(modelId);
      if (key !== "sourceId") return this.columnsOf(key === "targetColumnIds" ? targetId : modelId);
      const through = own(holder, "throughId");
      return this.associationsOf(
        this.middleOf(this.associationsOf(modelId).get(through) ?? this.idOf(through) ?? through),
      );
    };
    const walk = (value: unknown, modelId: string | undefined): unknown => {
      if (Array.isArray(value)) return value.map((item) => walk(item, modelId));
      if (!isRecord(value)) return value;
      const entries = Object.entries(value).map(([key, item]) => {
        const one = (each: unknown): unknown =>
          typeof each === "string" ? translate(each, nearTo(value, key, modelId)) : each;
        if (key === "parameters") return [key, item];
        if (HOLDS_IDS.test(key))
          return [key, Array.isArray(item) ? item.flatMap((each) => one(each) ?? []) : one(item)];
        if (!KEYED_BY_ID.test(key) || !isRecord(item) || modelId)
          return [key, walk(item, key === "scope" ? targetId : modelId)];
        const known = Object.entries(item).map(([each, held]) => [one(each), walk(held, modelId)]);
        return [key, Object.fromEntries(known.filter(([each]) => each !== undefined))];
      });
      return Object.fromEntries(entries);
    };
    return walk(part, owner?.id);
  }

  private add(id: string, path: string): void {
    if (this.ids.has(path)) return;
    this.paths.set(id, path);
    this.ids.set(path, id);
  }

  private named(parts: { id: string }[]): [string, string][] {
    return parts.map(({ id }) => [`${this.names.get(id)}`, id]);
  }

  /** Of several with one name, that of the model itself or of its nearest ancestor wins, and then a subclass's. */
  private near(
    kind: string,
    modelId: string | undefined,
    list: (family: [Model, ...Model[]]) => [string, string][],
  ): Map<string, string> {
    const model = this.lineage.model(modelId);
    const found = this.nearby.get(`${kind} ${modelId}`) ?? new Map<string, string>();
    if (!model || found.size > 0) return found;
    const below = this.lineage
      .descendantsOf(model)
      .sort((one, other) => (`${this.names.get(one.id)}` < `${this.names.get(other.id)}` ? -1 : 1));
    for (const [name, id] of list([model, ...this.lineage.ancestorsOf(model), ...below]))
      if (!found.has(name)) found.set(name, id);
    this.nearby.set(`${kind} ${modelId}`, found);
    return found;
  }
}
