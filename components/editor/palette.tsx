import { Box, ChevronRight, FileCode, Link2, List, TextCursorInput } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactElement, useState } from "react";
import { type Choice, Dialog, Modal, SearchList } from "@/components/ui";
import { definitionKindWords } from "@/lib/design/definition";
import { typeLabel } from "@/lib/design/field-type";
import type { Place } from "@/lib/design/place";
import type { Command } from "./command";
import { useEditorStore } from "./context";
import { shortcutText } from "./keys";
import type { EditorState } from "./store";

interface CommandsProps {
  commands: Command[];
  onClose: () => void;
}

/** Finds any command, model, field, association, enum or definition. */
export function Palette({ commands, onClose }: CommandsProps): ReactElement {
  const store = useEditorStore();
  const [choices] = useState(() => [
    ...commands
      .filter(({ enabled, shortcut }) => enabled !== false && shortcut !== "Mod+K")
      .map(({ label, icon = ChevronRight, shortcut, run }, place) => ({
        key: `command ${place}`,
        label,
        icon,
        hint: shortcut && shortcutText(shortcut),
        choose: run,
      })),
    ...partsOf(store.getState()),
  ]);
  return (
    <Modal onClose={onClose} className="w-xl">
      <Radix.Title className="sr-only">Search or run a command</Radix.Title>
      <SearchList label="Search models, fields and commands" choices={choices} onChoose={onClose} />
    </Modal>
  );
}

function partsOf({ design, reveal }: EditorState): Choice[] {
  const { models, enums, definitions } = design;
  const part = (key: string, label: string, icon: Choice["icon"], hint: string, place: Place): Choice => ({
    key,
    label,
    icon,
    hint,
    choose: () => reveal(place),
  });
  return [
    ...models.map(({ id, name, table }) => ({ ...part(id, name, Box, "model", { modelId: id }), keywords: table })),
    ...enums.map(({ id, name }) => part(id, name, List, "enum", { enumId: id })),
    ...definitions.map(({ id, name, kind }) =>
      part(id, name, FileCode, definitionKindWords(kind), { definitionId: id }),
    ),
    ...models.flatMap(({ id: modelId, name: owner, fields, associations }) => [
      ...fields.map(({ id, name, type }) =>
        part(id, `${owner}.${name}`, TextCursorInput, typeLabel(type, enums), { modelId, memberId: id }),
      ),
      ...associations.map(({ id, name }) =>
        part(id, `${owner}.${name}`, Link2, "association", { modelId, memberId: id }),
      ),
    ]),
  ];
}

const GESTURES = [
  ["Connect two models", "Drag from +"],
  ["Rename in place", "Double-click"],
  ["Select several", "Shift click or drag"],
];

export function ShortcutSheet({ commands, onClose }: CommandsProps): ReactElement {
  const keys = commands.flatMap(({ label, shortcut }) => (shortcut ? [[label, shortcutText(shortcut)]] : []));
  return (
    <Dialog title="Keyboard shortcuts" wide onClose={onClose}>
      <dl className="columns-2 gap-10">
        {[...keys, ...GESTURES].map(([label, shortcut]) => (
          <div key={label} className="flex h-7 break-inside-avoid items-center justify-between gap-4">
            <dt>{label}</dt>
            <dd>
              <kbd className="rounded border bg-sunken px-1.5 py-0.5 font-sans text-muted text-xs">{shortcut}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
