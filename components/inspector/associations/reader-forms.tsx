import { ArrowUpRight } from "lucide-react";
import type { ReactElement } from "react";
import { modelName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { type Choice, IconButton, Picker, Select } from "@/components/ui";
import type { Has, Through } from "@/lib/design/association";
import type { Design } from "@/lib/design/design";
import { linksTo } from "@/lib/design/edit/associations";
import { withDependants } from "@/lib/design/edit/dependants";
import { throughWaysOf } from "@/lib/design/edit/through";
import type { Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";
import { inverseNameOf } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { Hint, Property } from "../forms/layout";
import type { AssociationProps } from "./association-form";

// The forms of the associations that make nothing in the database, and read what others made.

const MISSING = "missing association";

export function HasForm({ design, model, link, form }: AssociationProps<Has>): ReactElement {
  const { reveal } = useEditorStore().getState();
  const target = modelName(design, link.targetId);
  const inverse = findAssociation(design, link.inverseId);
  const choices = (): Choice[] =>
    linksTo(cachedCompilation(design).lineage, model).map(({ holder, link: { id, name } }) => ({
      key: `${holder.id} ${id}`,
      label: `${holder.name}.${name}`,
      choose: () => form.set("Reads", { targetId: holder.id, inverseId: id }),
    }));
  return (
    <>
      <HowMany
        kind={link.kind}
        many="hasMany"
        one="hasOne"
        of={target}
        onChange={(kind) => form.set("Has", { kind })}
      />
      <Property label="Reads">
        <div className="flex items-center gap-0.5">
          <Picker label="Reads" value={inverse ? `${target}.${inverse.name}` : MISSING} choices={choices} />
          <IconButton
            icon={ArrowUpRight}
            label="Go to that association"
            disabled={!inverse}
            onClick={() => reveal({ modelId: inverse?.owner.id, memberId: link.inverseId })}
          />
        </div>
      </Property>
    </>
  );
}

export function ThroughForm({ design, model, link, form }: AssociationProps<Through>): ReactElement {
  const { lineage } = cachedCompilation(design);
  const target = modelName(design, link.targetId);
  const choices = (): Choice[] => {
    // A way over itself, or over one that follows it, would never end.
    const circular = withDependants(design, [link.id]);
    return throughWaysOf(lineage, model)
      .filter(({ association }) => !circular.has(association.throughId) && !circular.has(association.sourceId))
      .map(({ way, association: { name: _name, ...route } }) => ({
        key: `${route.throughId} ${route.sourceId} ${route.targetId}`,
        label: way,
        hint: modelName(design, route.targetId),
        choose: () => form.set("Through", route),
      }));
  };
  const [first, second] = [link.throughId, link.sourceId].map((id) => findAssociation(design, id));
  // A many-to-many is read from its far end under another name.
  const way = [
    [model, ...lineage.ancestorsOf(model)].some((owner) => owner === first?.owner) ? first?.name : first?.farName,
    second?.targetId === link.targetId ? second.name : second?.farName,
  ];
  return (
    <>
      <HowMany
        kind={link.kind}
        many="hasManyThrough"
        one="hasOneThrough"
        of={target}
        onChange={(kind) => form.set("Has", { kind })}
      />
      <Property label="Through">
        <Picker label="Through" value={way.map((name) => name ?? MISSING).join(" → ")} choices={choices} />
      </Property>
      <Hint>It follows one association and then another, and makes nothing in the database.</Hint>
    </>
  );
}

interface HowManyProps<Kind> {
  kind: Kind;
  many: Kind;
  one: Kind;
  of: string;
  onChange: (kind: Kind) => void;
}

function HowMany<Kind extends string>({ kind, many, one, of, onChange }: HowManyProps<Kind>): ReactElement {
  const options = [
    { value: many, label: `many of ${of}` },
    { value: one, label: `one ${of}` },
  ];
  return (
    <Property label="Has">
      <Select aria-label="Has" value={kind} options={options} onChange={onChange} />
    </Property>
  );
}

function findAssociation(
  { models }: Design,
  id: Id,
): { owner: Model; name: string; farName: string; targetId?: Id } | undefined {
  for (const owner of models) {
    const link = owner.associations.find((other) => other.id === id);
    if (link?.kind === "manyToMany")
      return { owner, name: link.name, farName: inverseNameOf(link, owner), targetId: link.targetId };
    if (link) return { owner, name: link.name, farName: link.name };
  }
  return undefined;
}
