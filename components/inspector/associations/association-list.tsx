import { type ReactElement, useState } from "react";
import { LINK_WORDS } from "@/components/commands/link-menu";
import { useEditorStore } from "@/components/editor/context";
import { type Choice, Picker, Select } from "@/components/ui";
import type { Association } from "@/lib/design/association";
import { addAssociation, connect, type LinkKind } from "@/lib/design/edit/associations";
import { throughWaysOf } from "@/lib/design/edit/through";
import { targetIdsOf } from "@/lib/design/edit/ways";
import { newId } from "@/lib/design/id";
import { inverseNameOf } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { modelChoices, modelName } from "../forms/choices";
import { Section } from "../forms/layout";
import { MemberCard } from "../forms/member-card";
import type { ModelProps } from "../forms/model-props";
import { AssociationForm } from "./association-form";

const WORDS: Record<Association["kind"], string> = {
  ...LINK_WORDS,
  hasOneThrough: "Has one through",
  hasManyThrough: "Has many through",
};
const KINDS = [...Object.entries(LINK_WORDS), ["through", "Through"]].map(([value, label = ""]) => ({
  value: value as LinkKind | "through",
  label,
}));

export function AssociationList({ design, model }: ModelProps): ReactElement {
  const { edit, select, reveal } = useEditorStore().getState();
  const [kind, setKind] = useState<LinkKind | "through">("belongsTo");
  const { lineage, tableOf } = cachedCompilation(design);
  const add = (apply: (current: typeof design, id: string) => typeof design): void => {
    const id = newId();
    edit("Add an association", (current) => apply(current, id));
    select([model.id], id);
  };
  const choices = (): Choice[] =>
    kind === "through"
      ? throughWaysOf(lineage, model).map(({ way, association }) => ({
          key: `${association.throughId} ${association.sourceId} ${association.targetId}`,
          label: way,
          hint: modelName(design, association.targetId),
          choose: () => add((current, id) => addAssociation(current, model.id, { ...association, id })),
        }))
      : modelChoices(
          design,
          (target) => add((current, id) => connect(current, kind, model.id, target.id, id)),
          ({ id }) => tableOf(id) !== undefined,
        );
  const joining = design.models.flatMap((owner) =>
    owner === model
      ? []
      : owner.associations.flatMap((link) =>
          link.kind === "manyToMany" && link.targetId === model.id ? { owner, link } : [],
        ),
  );
  return (
    <Section title="Associations">
      <ul className="empty:hidden">
        {model.associations.map((association) => (
          <MemberCard
            key={association.id}
            modelId={model.id}
            id={association.id}
            noun="association"
            title={association.name + ("required" in association && association.required ? " *" : "")}
            detail={`${WORDS[association.kind].toLowerCase()} ${targetIdsOf(association)
              .map((id) => modelName(design, id))
              .join(", ")}`}
          >
            <AssociationForm design={design} model={model} association={association} />
          </MemberCard>
        ))}
        {joining.map(({ owner, link }) => (
          <li key={link.id} className="-mx-2 border border-transparent">
            <button
              type="button"
              title={`Declared on ${owner.name}`}
              className="flex h-7.5 w-full items-center gap-2 rounded-md px-2 hover:bg-hover"
              onClick={() => reveal({ modelId: owner.id, memberId: link.id })}
            >
              <span className="truncate">{inverseNameOf(link, owner)}</span>
              <span className="ml-auto max-w-[55%] shrink-0 truncate font-mono text-[11px] text-muted">
                many to many {owner.name}
              </span>
            </button>
          </li>
        ))}
      </ul>
      <div className="grid grid-cols-[8.25rem_minmax(0,1fr)] gap-1.5">
        <Select aria-label="Kind of new association" value={kind} options={KINDS} onChange={setKind} />
        <Picker label={kind === "through" ? "Choose a way" : "Choose a model"} choices={choices} />
      </div>
    </Section>
  );
}
