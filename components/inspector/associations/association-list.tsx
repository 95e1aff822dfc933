import { type ReactElement, useState } from "react";
import { LINK_WORDS } from "@/components/commands/link-menu";
import { associationChoices } from "@/components/commands/member-commands";
import { useEditorStore } from "@/components/editor/context";
import { Picker, Select } from "@/components/ui";
import type { LinkKind } from "@/lib/design/edit/associations";
import { inverseNameOf } from "@/lib/design/naming";
import { Section } from "../forms/layout";
import { MemberCard } from "../forms/member-card";
import type { ModelProps } from "../forms/model-props";
import { PlaceLinks } from "../forms/place-links";
import { AssociationForm } from "./association-form";
import { ASSOCIATION_ICONS, summaryOf } from "./summary";

const KINDS = [...Object.entries(LINK_WORDS), ["through", "Through"]].map(([value, label = ""]) => ({
  value: value as LinkKind | "through",
  label,
}));

export function AssociationList({ design, model }: ModelProps): ReactElement {
  const store = useEditorStore();
  const [kind, setKind] = useState<LinkKind | "through">("belongsTo");
  const joining = design.models.flatMap((owner) =>
    owner.associations.flatMap((link) =>
      owner !== model && link.kind === "manyToMany" && link.targetId === model.id
        ? {
            name: inverseNameOf(link, owner),
            detail: `many to many ${owner.name}`,
            icon: ASSOCIATION_ICONS.manyToMany,
            place: { modelId: owner.id, memberId: link.id },
          }
        : [],
    ),
  );
  return (
    <Section title="Associations" count={model.associations.length + joining.length}>
      <div>
        <ul>
          {model.associations.map((association) => (
            <MemberCard
              key={association.id}
              modelId={model.id}
              id={association.id}
              noun="association"
              icon={ASSOCIATION_ICONS[association.kind]}
              title={association.name + ("required" in association && association.required ? " *" : "")}
              detail={summaryOf(design, model, association)}
            >
              <AssociationForm design={design} model={model} association={association} />
            </MemberCard>
          ))}
        </ul>
        <PlaceLinks links={joining} />
      </div>
      <div className="grid grid-cols-[8.25rem_minmax(0,1fr)] gap-1.5">
        <Select aria-label="Kind of new association" value={kind} options={KINDS} onChange={setKind} />
        <Picker
          label={kind === "through" ? "Choose a way" : "Choose a model"}
          choices={() => associationChoices(store, model, kind)}
        />
      </div>
    </Section>
  );
}
