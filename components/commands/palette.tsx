import { ChevronRight } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactElement, useRef, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { type Choice, Modal, SearchList } from "@/components/ui";
import type { Command } from "./command";
import { shortcutText } from "./keys";
import { partChoices } from "./part-choices";

/** Finds any command, and any part of the design by its own name or its name in SQL. */
export function Palette({ commands, onClose }: { commands: Command[]; onClose: () => void }): ReactElement {
  const store = useEditorStore();
  const [choices] = useState(() => [
    ...commands
      .filter(({ enabled, shortcut }) => enabled !== false && shortcut !== "Mod+K")
      .map(({ label, icon = ChevronRight, shortcut, keywords, run }, place) => ({
        keywords,
        key: `command ${place}`,
        label,
        icon,
        hint: shortcut && shortcutText(shortcut),
        choose: run,
      })),
    ...partChoices(store.getState()),
  ]);
  return (
    <ChoiceDialog
      title="Search or run a command"
      label="Search models, fields and commands"
      choices={choices}
      onClose={onClose}
    />
  );
}

interface ChoiceDialogProps {
  title?: string;
  label: string;
  choices: Choice[];
  onClose: () => void;
}

/** The palette's frame, in which a command also asks for what it needs. */
export function ChoiceDialog({ label, title = label, choices, onClose }: ChoiceDialogProps): ReactElement {
  const store = useEditorStore();
  const opening = useRef(store.getState().selection);
  // After a new selection the keys are for that, and not for the control from which the palette was opened.
  const returnsFocus = (): boolean => store.getState().selection === opening.current;
  return (
    <Modal onClose={onClose} returnsFocus={returnsFocus} className="w-xl">
      <Radix.Title className="sr-only">{title}</Radix.Title>
      <SearchList label={label} choices={choices} onChoose={onClose} />
    </Modal>
  );
}
