import type { Design } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import type { Model } from "../model";
import { withDependants } from "./dependants";

/** The subclasses that go while their table stays, each with what its rows could become, nearest ancestor first. */
export function successionsOf(design: Design, ids: readonly Id[]): { model: Model; candidates: Model[] }[] {
  const [lineage, gone] = [new Lineage(design.models), withDependants(design, ids)];
  return design.models.flatMap((model) => {
    const base = lineage.baseOf(model);
    if (!gone.has(model.id) || model.abstract || !base || gone.has(base.id)) return [];
    const kinds = lineage.kindsOf(base).filter(({ id }) => !gone.has(id));
    return [
      {
        model,
        candidates: [
          ...new Set([...lineage.ancestorsOf(model).filter((ancestor) => kinds.includes(ancestor)), ...kinds]),
        ],
      },
    ];
  });
}
