import { Maximize2, Minimize2, Shapes, Ungroup } from "lucide-react";
import type { Stores } from "@/components/scene/stores";
import { moveToGroup, setGroups, sheetOf } from "@/lib/design/edit/sheets";
import { isFamily } from "@/lib/layout/areas";
import { modelCount } from "@/lib/layout/opening";
import type { Command } from "./command";

/** What can be done with the groups of a diagram, be they subject areas or the user's own. */
export function areaCommands({ editor, scene }: Stores): Command[] {
  const { design, selection, edit } = editor.getState();
  const { view, picture, isArranging, findAreas, setClosed } = scene.getState();
  const { groups = [] } = view.focus ? {} : sheetOf(design, view.diagramId);
  const open = picture.areas.filter((area) => !isFamily(area));
  const closedIds = [...picture.closed.keys()];
  const chosenIds = closedIds.filter((id) => selection.ids.includes(id));
  const homes = open.filter(({ id, boxIds }) => selection.ids.some((each) => each === id || boxIds.includes(each)));
  const idsOf = (areas: typeof open): string[] => areas.map(({ id }) => id);
  return [
    {
      label: chosenIds.length > 0 ? "Open the group" : "Close the group",
      icon: chosenIds.length > 0 ? Maximize2 : Minimize2,
      shortcut: "O",
      menu: "selection",
      enabled: chosenIds.length + homes.length > 0,
      run: () => (chosenIds.length > 0 ? setClosed(chosenIds, false) : setClosed(idsOf(homes), true)),
    },
    {
      label: "Take out of its group",
      icon: Ungroup,
      menu: "selection",
      enabled: homes.some(({ id }) => !selection.ids.includes(id)),
      run: () => edit("Leave the group", (current) => moveToGroup(current, view.diagramId, selection.ids, undefined)),
    },
    {
      label: "Open all groups",
      icon: Maximize2,
      enabled: closedIds.length > 0,
      run: () => setClosed(closedIds, false),
    },
    { label: "Close all groups", icon: Minimize2, enabled: open.length > 0, run: () => setClosed(idsOf(open), true) },
    {
      label: groups.length > 0 ? "Replace the groups by subject areas" : "Find subject areas",
      icon: Shapes,
      keywords: "cluster group",
      enabled: !view.focus && !isArranging && modelCount(picture) > 5,
      run: () => void findAreas(),
    },
    {
      label: "Remove all groups",
      icon: Ungroup,
      enabled: groups.length > 0,
      run: () => edit("Remove all groups", (current) => setGroups(current, view.diagramId, [])),
    },
  ];
}
