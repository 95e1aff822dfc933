import { Box, ChevronRight, FileCode, Link2, List, TextCursorInput } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactElement, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import type { EditorState } from "@/components/editor/store";
import { type Choice, Modal, SearchList } from "@/components/ui";
import { definitionKindWords } from "@/lib/design/definition";
import { typeLabel } from "@/lib/design/field-type";
import type { Place } from "@/lib/design/place";
import type { Command } from "./command";
import { shortcutText } from "./keys";

interface PaletteProps {
  commands: Command[];
  onClose: () => void;
}

/** Finds any command, model, field, association, enum or definition. */
export function Palette({ commands, onClose }: PaletteProps): ReactElement {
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
