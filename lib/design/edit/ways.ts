import type { Association, Has, Through } from "../association";
import type { Id } from "../id";
import type { Lineage } from "../lineage";
import type { Model } from "../model";
import { lineOf } from "./names";

interface Declared {
  owner: Model;
  link: Association;
}

export function targetIdsOf(association: Association): Id[] {
  return association.kind === "polymorphic" ? association.targetIds : [association.targetId];
}

/** Checks the associations that make nothing, and only follow others. */
export class Ways {
  private readonly declared = new Map<Id, Declared>();

  constructor(private readonly lineage: Lineage) {
    for (const owner of lineage.models)
      for (const link of owner.associations) this.declared.set(link.id, { owner, link });
  }

  /** Whether each association that it follows exists. */
  isConnected(link: Has | Through): boolean {
    return ("inverseId" in link ? [link.inverseId] : [link.throughId, link.sourceId]).every((id) =>
      this.declared.has(id),
    );
  }

  /** Where its way breaks off, as the rest of a sentence that starts with its name. Nothing for a way that is whole. */
  faultOf(model: Model, link: Association): string | undefined {
    if ("inverseId" in link) return this.faultOfReader(model, link);
    if (!("throughId" in link)) return undefined;
    const [first, second] = [this.declared.get(link.throughId), this.declared.get(link.sourceId)];
    if (!first || !second) return "goes through an association that no longer exists";
    const source = `${second.owner.name}.${second.link.name}`;
    if (!this.meet([model.id], startsOf(first)))
      return `goes through ${first.owner.name}.${first.link.name}, which ${model.name} does not have`;
    if (!this.meet(endsOf(first), startsOf(second)))
      return `goes through ${first.link.name}, which does not lead to ${source}`;
    if (this.meet(endsOf(second), [link.targetId])) return undefined;
    return `goes through ${source}, which does not lead to ${this.lineage.model(link.targetId)?.name}`;
  }

  private faultOfReader(model: Model, { inverseId, targetId }: Has): string | undefined {
    const inverse = this.declared.get(inverseId);
    if (!inverse) return "reads an association that no longer exists";
    const name = `${inverse.owner.name}.${inverse.link.name}`;
    if (!this.meet([model.id], endsOf(inverse))) return `reads ${name}, which does not point at ${model.name}`;
    if (this.meet([targetId], [inverse.owner.id])) return undefined;
    return `reads ${name}, which ${this.lineage.model(targetId)?.name} does not have`;
  }

  /** Whether one row can be of a model of each list. */
  private meet(some: Id[], others: Id[]): boolean {
    return some.some((id) => {
      const model = others.includes(id) || this.lineage.model(id);
      return model === true || (model && lineOf(this.lineage, model).some((other) => others.includes(other.id)));
    });
  }
}

// A many-to-many is followed from either end.

function startsOf({ owner, link }: Declared): Id[] {
  return [owner.id, ...(link.kind === "manyToMany" ? [link.targetId] : [])];
}

function endsOf({ owner, link }: Declared): Id[] {
  return [...targetIdsOf(link), ...(link.kind === "manyToMany" ? [owner.id] : [])];
}
