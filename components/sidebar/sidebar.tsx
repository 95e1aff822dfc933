import { Box, FileCode, List, Plus, StickyNote } from "lucide-react";
import { memo, type ReactElement, useMemo, useState } from "react";
import { useShallow } from "zustand/react/shallow";
import { createDefinition, createEnum, createModel, createNote } from "@/components/commands/creation";
import { useEditor } from "@/components/editor/context";
import { useStores } from "@/components/scene/stores";
import { Button, Input, Menu, MenuItem } from "@/components/ui";
import { entriesOf } from "./entries";
import { Outline } from "./outline";
import { Preferences } from "./preferences";
import { ProblemList } from "./problem-list";

export const Sidebar = memo(function Sidebar(): ReactElement {
  const stores = useStores();
  const parts = useEditor(useShallow(({ design: { models, enums, definitions } }) => ({ models, enums, definitions })));
  const [filter, setFilter] = useState("");
  const entries = useMemo(() => entriesOf(parts, filter), [parts, filter]);
  return (
    <>
      <div className="flex shrink-0 gap-1.5 p-2 pb-1">
        <Input
          aria-label="Filter the list"
          placeholder="Filter"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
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
      {entries.length > 0 ? (
        <Outline entries={entries} />
      ) : (
        <p className="flex-1 px-4 py-2 text-muted">{filter ? "Nothing matches." : "Nothing here yet."}</p>
      )}
      <ProblemList />
      <Preferences />
    </>
  );
});
