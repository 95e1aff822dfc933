import { Box, FileCode, List, Plus, StickyNote } from "lucide-react";
import { memo, type ReactElement, useMemo, useState } from "react";
import { useShallow } from "zustand/react/shallow";
import { createDefinition, createEnum, createModel, createNote } from "@/components/commands/creation";
import { useEditor } from "@/components/editor/context";
import { useScene } from "@/components/scene/scene-context";
import { useStores } from "@/components/scene/stores";
import { Button, Input, Menu, MenuItem } from "@/components/ui";
import { sheetOf } from "@/lib/design/edit/sheets";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { sectionsOf } from "./entries";
import { Outline } from "./outline";
import { Preferences } from "./preferences";
import { ProblemList } from "./problem-list";

export const Sidebar = memo(function Sidebar(): ReactElement {
  const stores = useStores();
  const diagramId = useScene(({ view }) => view.diagramId);
  const parts = useEditor(
    useShallow(({ design }) => {
      const { models, enums, definitions } = design;
      return { models, enums, definitions, groups: sheetOf(design, diagramId).groups };
    }),
  );
  const [filter, setFilter] = useState("");
  const sections = useMemo(
    () => sectionsOf(parts, cachedCompilation(stores.editor.getState().design), filter),
    [stores, parts, filter],
  );
  const revealBest = (): void => {
    const entries = sections.flatMap((section) => section.entries);
    const wanted = filter.trim().toLowerCase().split(".").at(-1);
    const best = entries.find(({ name, hint }) => [name.toLowerCase(), hint].includes(wanted)) ?? entries[0];
    if (best) stores.editor.getState().reveal(best.place);
  };
  return (
    <>
      <div className="flex shrink-0 gap-1.5 p-2 pb-1">
        <Input
          aria-label="Filter the list"
          placeholder="Filter"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
          onKeyDown={({ key }) => {
            if (key === "Enter") revealBest();
            if (key === "Escape") setFilter("");
          }}
        />
        <Menu
          trigger={
            <Button icon={Plus} className="px-2">
              Add
            </Button>
          }
        >
          <MenuItem icon={Box} hint="M" onSelect={() => createModel(stores)}>
            Model
          </MenuItem>
          <MenuItem icon={List} hint="E" onSelect={() => createEnum(stores)}>
            Enum
          </MenuItem>
          <MenuItem icon={StickyNote} hint="N" onSelect={() => createNote(stores)}>
            Note
          </MenuItem>
          <MenuItem icon={FileCode} onSelect={() => createDefinition(stores)}>
            SQL definition
          </MenuItem>
        </Menu>
      </div>
      {sections.length > 0 ? (
        <Outline sections={sections} isFiltered={filter.trim() !== ""} />
      ) : (
        <p className="wrap-anywhere flex-1 px-4 py-2 text-muted">
          {filter
            ? `No model, table or field matches “${filter.trim()}”.`
            : "Models, enums and SQL are listed here as you add them."}
        </p>
      )}
      <ProblemList />
      <Preferences />
    </>
  );
});
