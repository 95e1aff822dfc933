import { X } from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { IconButton, Select } from "@/components/ui";
import type { Design, RetiredModel } from "@/lib/design/design";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { orNothing } from "../forms/form";
import { Hint, Section } from "../forms/layout";

/** The deleted subclasses, each with the model that an upgrade turns its rows into. */
export function RetiredModels({ design }: { design: Design }): ReactElement | undefined {
  const { edit } = useEditorStore().getState();
  const { retiredModels = [] } = design;
  if (retiredModels.length === 0) return undefined;
  const { lineage } = cachedCompilation(design);
  const set = (list: RetiredModel[]): void =>
    edit("Change a deleted subclass", (current) => ({ ...current, retiredModels: orNothing(list) }));
  return (
    <Section title="Deleted subclasses">
      <Hint>What an upgrade turns their rows into.</Hint>
      {retiredModels.map((retired, place) => {
        const heir = lineage.model(retired.becomesId);
        const base = heir && lineage.baseOf(heir);
        return (
          <div key={retired.id} className="grid grid-cols-[5.5rem_minmax(0,1fr)_auto] items-center gap-1.5">
            <span title={retired.storedAs} className="truncate">
              {retired.storedAs}
            </span>
            <Select
              aria-label={`Rows of ${retired.storedAs} become`}
              value={retired.becomesId}
              options={(base ? lineage.kindsOf(base) : []).map(({ id, name }) => ({ value: id, label: name }))}
              onChange={(becomesId) => set(retiredModels.with(place, { ...retired, becomesId }))}
            />
            <IconButton
              icon={X}
              label={`Leave rows of ${retired.storedAs} as they are`}
              onClick={() => set(retiredModels.toSpliced(place, 1))}
            />
          </div>
        );
      })}
    </Section>
  );
}
