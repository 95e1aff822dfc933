import { type ReactElement, type ReactNode, useState } from "react";
import { DifferenceList } from "@/components/designs/difference-list";
import { useEditor, useEditorStore } from "@/components/editor";
import { ScrollRegion } from "@/components/ui";
import { useWorkspace } from "@/components/workspace/store";
import { applyChange } from "@/lib/design/change";
import { compareDesigns } from "@/lib/design/merge/comparison";
import { type Conflict, isMove } from "@/lib/design/merge/conflict";
import { Banner, BannerButton } from "./banner";

const PLACES_SHOWN = 4;

/** Asks about one conflict at a time: first those of the last undo, then the oldest of the user's edits. */
export function Conflicts(): ReactElement | undefined {
  const editor = useEditorStore();
  const replica = useWorkspace((state) => state.replica);
  const conflicts = useWorkspace(({ sync }) => sync.conflicts);
  const [obstacle, ...otherObstacles] = useEditor((state) => state.obstacles);
  if (obstacle) {
    return (
      <Question
        conflict={obstacle}
        mine="Do it anyway"
        theirs="Leave it"
        onAnswered={() => editor.setState({ obstacles: otherObstacles })}
      >
        changed elsewhere after your edit, so that part of the step was left out.
      </Question>
    );
  }
  const conflict = conflicts.find((candidate) => !isMove(candidate)) ?? conflicts[0];
  if (!conflict) return undefined;
  return (
    <Question conflict={conflict} mine="Use mine" theirs="Keep theirs" onAnswered={() => replica.dismiss(conflict)}>
      {isMove(conflict)
        ? `${conflict.places.length > 1 ? "were" : "was"} also moved by someone else. Their place is shown.`
        : "changed elsewhere while you edited. Their edit is shown, and yours is kept until you choose."}
      {conflicts.length > 1 && ` (1 of ${conflicts.length})`}
    </Question>
  );
}

interface QuestionProps {
  conflict: Conflict;
  /** The words on the two buttons. */
  mine: string;
  theirs: string;
  /** What undo calls the first choice. */
  edit?: string;
  onAnswered: () => void;
  /** Follows the names of the places. */
  children: ReactNode;
}

export function Question({
  conflict,
  mine,
  theirs,
  edit: label = "Use my edit",
  onAnswered,
  children,
}: QuestionProps): ReactElement {
  const edit = useEditor((state) => state.edit);
  const [isCompared, setCompared] = useState(false);
  const takeMine = (): void => {
    edit(label, (design) => applyChange(design, conflict.change));
    onAnswered();
  };
  const { places } = conflict;
  const more = places.length > PLACES_SHOWN ? ` and ${places.length - PLACES_SHOWN} more` : "";
  const isAboutModels = conflict.change.some(({ path }) => path[0] !== "layout");
  return (
    <Banner tone={isMove(conflict) ? "neutral" : "warning"}>
      <strong className="font-semibold">{places.slice(0, PLACES_SHOWN).join(", ") + more}</strong> {children}
      <BannerButton onClick={takeMine}>{mine}</BannerButton>
      <BannerButton onClick={onAnswered}>{theirs}</BannerButton>
      {isAboutModels && (
        <BannerButton variant="ghost" aria-expanded={isCompared} onClick={() => setCompared(!isCompared)}>
          Compare
        </BannerButton>
      )}
      {isAboutModels && isCompared && <Comparison conflict={conflict} choice={mine} />}
    </Banner>
  );
}

function Comparison({ conflict, choice }: { conflict: Conflict; choice: string }): ReactElement {
  const design = useEditor((state) => state.design);
  const differences = compareDesigns(design, applyChange(design, conflict.change));
  return (
    <ScrollRegion label="Comparison" className="mt-2.5 max-h-40 rounded-md bg-surface p-2">
      <p className="pb-1 text-muted">
        {differences.length > 0 ? `After “${choice}”:` : `“${choice}” would change no model.`}
      </p>
      <DifferenceList differences={differences} />
    </ScrollRegion>
  );
}
