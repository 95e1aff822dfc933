import type { ReactElement } from "react";
import { RowsDialog } from "@/components/data/rows-dialog";
import { useEditor } from "@/components/editor/context";
import type { Stores } from "@/components/scene/stores";
import { MenuItem, PointMenu } from "@/components/ui";
import { useClipboard } from "./clipboard";
import type { Command } from "./command";
import { useCommands } from "./commands";
import { ConsequenceDialog } from "./consequence-dialog";
import { DeletionDialog } from "./deletion";
import { ExtractDialog } from "./extract-dialog";
import { shortcutText, useShortcuts } from "./keys";
import { LinkMenu } from "./link-menu";
import { ChoiceDialog, Palette } from "./palette";
import { ShortcutSheet } from "./shortcut-sheet";
import { Toast } from "./toast";
import { ValuesDialog } from "./values-dialog";

/** Listens to the keys, and shows the dialog or menu that the store asks for. */
export function Prompts({
  stores,
  extraCommands,
}: {
  stores: Stores;
  extraCommands: Command[];
}): ReactElement | undefined {
  const prompt = useEditor((state) => state.prompt);
  const ownCommands = useCommands(stores);
  const commands = (): Command[] => [...ownCommands(), ...extraCommands];
  useShortcuts(commands);
  useClipboard(stores);
  // A menu closes after its command has run, and that may already have asked for the next thing.
  const onClose = (): void => {
    if (stores.editor.getState().prompt === prompt) stores.editor.getState().ask(undefined);
  };
  switch (prompt?.kind) {
    case "palette":
      return <Palette commands={commands()} onClose={onClose} />;
    case "choose":
      return <ChoiceDialog key={prompt.label} label={prompt.label} choices={prompt.choices} onClose={onClose} />;
    case "notice":
      return <Toast key={prompt.text} text={prompt.text} onClose={onClose} />;
    case "shortcuts":
      return <ShortcutSheet commands={commands()} onClose={onClose} />;
    case "delete":
      return <DeletionDialog ids={prompt.ids} onClose={onClose} />;
    case "confirm":
      return (
        <ConsequenceDialog
          title={`${prompt.label}?`}
          verb="Go ahead"
          consequences={prompt.consequences}
          proceed={prompt.proceed}
          onClose={onClose}
        />
      );
    case "extract":
      return <ExtractDialog stores={stores} modelId={prompt.modelId} fieldId={prompt.fieldId} onClose={onClose} />;
    case "values":
      return <ValuesDialog into={prompt.into} modelId={prompt.modelId} fieldId={prompt.fieldId} onClose={onClose} />;
    case "rows":
      return <RowsDialog modelId={prompt.modelId} onClose={onClose} />;
    case "connect":
      return <LinkMenu fromId={prompt.fromId} toId={prompt.toId} at={prompt.at} onClose={onClose} />;
    case "menu":
      return (
        <PointMenu key={`${prompt.at.x} ${prompt.at.y}`} label="Commands" at={prompt.at} onClose={onClose}>
          {commands()
            .filter(({ menu, enabled }) => menu === prompt.menu && enabled !== false)
            .map(({ label, icon, shortcut, run }) => (
              <MenuItem
                key={label}
                icon={icon}
                hint={shortcut && shortcutText(shortcut)}
                danger={shortcut === "Delete"}
                onSelect={run}
              >
                {label}
              </MenuItem>
            ))}
        </PointMenu>
      );
    case "rename":
    case "addField":
    case "inspect":
    case "dataSteps":
    case undefined:
      return undefined;
  }
}
