import { ModelwrightError } from "./error";
import type { Id } from "./id";
import type { Model } from "./model";

/** A family is walked by recursion in many places, which a far longer chain would overflow. */
export const MAX_ANCESTORS = 500;

export function tooDeep(source: string, model: string): ModelwrightError {
  return new ModelwrightError(
    `${source}: ${model} has more than ${MAX_ANCESTORS} ancestors, the limit of a chain of subclasses. Make the family flatter.`,
  );
}

/** Throws for the first model that has too many ancestors. A cycle is left to `findProblems`. */
export function checkDepth(models: readonly Model[], source: string): void {
  const parents = new Map(models.map(({ id, parentId }) => [id, parentId]));
  for (const model of models) {
    const seen = new Set<Id>();
    for (let id = model.parentId; id !== undefined && !seen.has(id); id = parents.get(id))
      if (seen.add(id).size > MAX_ANCESTORS) throw tooDeep(source, model.name);
  }
}

/** Who inherits from whom. A model whose parent is missing, or that is part of a cycle, counts as having none. */
export class Lineage {
  private readonly byId: Map<Id, Model>;
  private readonly parents = new Map<Id, Model>();
  private readonly children = new Map<Id, Model[]>();

  constructor(readonly models: readonly Model[]) {
    this.byId = new Map(models.map((model) => [model.id, model]));
    for (const model of models) {
      const parent = this.model(model.parentId);
      if (!parent || this.isInCycle(model)) continue;
      this.parents.set(model.id, parent);
      this.children.set(parent.id, [...this.childrenOf(parent), model]);
    }
  }

  model(id: Id | undefined): Model | undefined {
    return id === undefined ? undefined : this.byId.get(id);
  }

  isInCycle(model: Model): boolean {
    const seen = new Set<Id>();
    for (let next = this.model(model.parentId); next && !seen.has(next.id); next = this.model(next.parentId)) {
      if (next.id === model.id) return true;
      seen.add(next.id);
    }
    return false;
  }

  parentOf(model: Model): Model | undefined {
    return this.parents.get(model.id);
  }

  childrenOf(model: Model): Model[] {
    return this.children.get(model.id) ?? [];
  }

  /** Nearest first. */
  ancestorsOf(model: Model): Model[] {
    const parent = this.parentOf(model);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  /** Each parent before its children. */
  descendantsOf(model: Model): Model[] {
    return this.childrenOf(model).flatMap((child) => [child, ...this.descendantsOf(child)]);
  }

  /** The model whose table holds this one's rows: its topmost concrete ancestor, or itself. An abstract top has none. */
  baseOf(model: Model): Model | undefined {
    const parent = this.parentOf(model);
    return (parent && this.baseOf(parent)) ?? (model.abstract ? undefined : model);
  }

  isSubclass(model: Model): boolean {
    const base = this.baseOf(model);
    return base !== undefined && base.id !== model.id;
  }

  /** The model and its descendants, without the abstract ones: what a row of this model can be. */
  kindsOf(model: Model): Model[] {
    return [model, ...this.descendantsOf(model)].filter((candidate) => !candidate.abstract);
  }
}
