import type { Association } from "../../../design/association";
import type { Field } from "../../../design/field";
import type { Id } from "../../../design/id";
import type { Model } from "../../../design/model";
import { inverseNameOf } from "../../../design/naming";
import { camelName, Scope } from "../../typescript/identifier";
import { lineOf } from "../model-columns";
import { type Names, RESERVED_PROPERTIES } from "../names";

export interface NamedAssociation {
  key: string;
  owner: Model;
  association: Association;
  /** Set where this is the far side of a many-to-many: the model that declares it. */
  declarer?: Model;
}

/** The properties of associations and virtual fields, which have to keep clear of those of columns. */
export class MemberNames {
  /** Each parent before its children. */
  readonly models: Model[];
  private readonly associations = new Map<Id, NamedAssociation[]>();
  private readonly virtuals = new Map<Field, string>();

  constructor(private readonly names: Names) {
    const { lineage, tableOf } = names.compiled;
    this.models = lineage.models
      .filter((model) => !lineage.parentOf(model))
      .flatMap((top) => [top, ...lineage.descendantsOf(top)]);
    const inverses = this.inverses();
    for (const model of this.models) {
      const tables = new Set([model, ...lineage.descendantsOf(model)].flatMap(({ id }) => tableOf(id) ?? []));
      const scope = new Scope([
        ...RESERVED_PROPERTIES,
        ...[...tables].flatMap((table) => table.columns.map((column) => names.ofColumn(table, column))),
        ...this.associationsOf(model).map(({ key }) => key),
        ...lineage
          .ancestorsOf(model)
          .flatMap(({ fields }) => fields.flatMap((field) => this.virtuals.get(field) ?? [])),
      ]);
      const claim = (name: string, suffix: string): string => scope.claim([camelName(name), camelName(name) + suffix]);
      for (const field of model.fields)
        if (field.virtual) this.virtuals.set(field, names.given.get(field.id) ?? claim(field.name, "Value"));
      const own = model.associations.map((association) => {
        const key =
          names.given.get(association.id) ??
          claim(association.name, /many/i.test(association.kind) ? "Records" : "Record");
        return { key, owner: model, association };
      });
      const far = (inverses.get(model.id) ?? []).map(({ name, ...rest }) => ({
        key: claim(name, "Records"),
        owner: model,
        ...rest,
      }));
      this.associations.set(model.id, [...own, ...far]);
    }
  }

  /** With the inherited ones. */
  associationsOf(model: Model): NamedAssociation[] {
    return lineOf(this.names.compiled, model).flatMap(({ id }) => this.associations.get(id) ?? []);
  }

  find(model: Model | undefined, associationId: Id): NamedAssociation | undefined {
    return model && this.associationsOf(model).find(({ association }) => association.id === associationId);
  }

  ofVirtual(field: Field): string | undefined {
    return this.virtuals.get(field);
  }

  /** By the id of the target. An abstract model lends its many-to-many, so each of its tables has a far side. */
  private inverses(): Map<Id, { name: string; association: Association; declarer: Model }[]> {
    const { lineage } = this.names.compiled;
    const found = new Map<Id, { name: string; association: Association; declarer: Model }[]>();
    for (const model of this.models) {
      for (const association of model.associations) {
        if (association.kind !== "manyToMany") continue;
        const declarers = lineage.baseOf(model)
          ? [model]
          : lineage.descendantsOf(model).filter((kind) => lineage.baseOf(kind) === kind);
        const sides = declarers.map((declarer) => ({
          name: inverseNameOf(association, declarer),
          association,
          declarer,
        }));
        found.set(association.targetId, [...(found.get(association.targetId) ?? []), ...sides]);
      }
    }
    return found;
  }
}
