import type { Through } from "../association";
import type { Id } from "../id";
import { plural, underscore } from "../inflection";
import type { Lineage } from "../lineage";
import type { Model } from "../model";
import { inverseNameOf } from "../naming";
import { targetIdsOf } from "./ways";

/** An association as one model reads it, with one of its targets. */
interface Hop {
  id: Id;
  name: string;
  target: Model;
  isMany: boolean;
  isPolymorphic: boolean;
}

/** Each association that the model could gain by following one of its own and then one of the model found there. */
export function throughWaysOf(lineage: Lineage, model: Model): { way: string; association: Omit<Through, "id"> }[] {
  const firsts = hopsOf(lineage, model).filter((hop) => !hop.isPolymorphic);
  return firsts.flatMap((first) => {
    const own = [model, ...lineage.ancestorsOf(model)]
      .flatMap(({ associations }) => associations)
      .find(({ id }) => id === first.id);
    const backId = own && "inverseId" in own ? own.inverseId : undefined;
    return hopsOf(lineage, first.target)
      .filter(({ id }) => id !== backId)
      .map((second) => {
        const isMany = first.isMany || second.isMany;
        const stem = second.isPolymorphic ? underscore(second.target.name) : second.name;
        return {
          way: `${first.name} → ${second.name}`,
          association: {
            kind: isMany ? "hasManyThrough" : "hasOneThrough",
            name: isMany ? plural(stem) : stem,
            targetId: second.target.id,
            throughId: first.id,
            sourceId: second.id,
          },
        };
      });
  });
}

function hopsOf(lineage: Lineage, model: Model): Hop[] {
  const line = [model, ...lineage.ancestorsOf(model)];
  const own = line
    .flatMap(({ associations }) => associations)
    .flatMap((link) =>
      targetIdsOf(link).flatMap((targetId) => {
        const target = lineage.model(targetId);
        return target
          ? {
              id: link.id,
              name: link.name,
              target,
              isMany: /many/i.test(link.kind),
              isPolymorphic: link.kind === "polymorphic",
            }
          : [];
      }),
    );
  const joining = lineage.models.flatMap((owner) =>
    owner.associations.flatMap((link) =>
      link.kind === "manyToMany" && !line.includes(owner) && line.some(({ id }) => id === link.targetId)
        ? { id: link.id, name: inverseNameOf(link, owner), target: owner, isMany: true, isPolymorphic: false }
        : [],
    ),
  );
  return [...own, ...joining];
}
