import { ArrowLeft, ArrowLeftRight, ArrowRight, type LucideIcon, Route, Split } from "lucide-react";
import { LINK_WORDS } from "@/components/commands/link-menu";
import { modelName } from "@/components/editor/choices";
import type { Association } from "@/lib/design/association";
import type { Design } from "@/lib/design/design";
import { targetIdsOf } from "@/lib/design/edit/ways";
import type { Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";

export const ASSOCIATION_ICONS: Record<Association["kind"], LucideIcon> = {
  belongsTo: ArrowRight,
  polymorphic: Split,
  hasOne: ArrowLeft,
  hasMany: ArrowLeft,
  manyToMany: ArrowLeftRight,
  hasOneThrough: Route,
  hasManyThrough: Route,
};

/** "belongs to User". Where the target points here in two ways, it says which one is read: "has many Comment.editor". */
export function summaryOf(design: Design, model: Model, link: Association): string {
  const targets = targetIdsOf(link).map((id) => modelName(design, id));
  const nameOf = (id: Id): string | undefined =>
    design.models.flatMap(({ associations }) => associations).find((other) => other.id === id)?.name;
  if ("throughId" in link) return `${targets} through ${nameOf(link.throughId) ?? "nothing"}`;
  const words = `${LINK_WORDS[link.kind].toLowerCase()} ${targets.join(", ")}`;
  if (!("inverseId" in link)) return words;
  const hasTwin = design.models
    .find(({ id }) => id === link.targetId)
    ?.associations.some(
      (other) =>
        other.id !== link.inverseId &&
        (other.kind === "belongsTo" || other.kind === "polymorphic") &&
        targetIdsOf(other).includes(model.id),
    );
  return hasTwin ? `${words}.${nameOf(link.inverseId)}` : words;
}
