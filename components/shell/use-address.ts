import { useLayoutEffect } from "react";
import type { Stores } from "@/components/scene/stores";
import type { View } from "@/components/scene/view";
import { DETAILS, type Design } from "@/lib/design/design";
import { diagramOf } from "@/lib/design/edit/sheets";
import { isSame } from "@/lib/design/same";

/** More would make a link too long to pass on. */
const MOST_SELECTED = 50;

/**
 * Keeps the view and the selection in the address, as `#diagram=…&detail=keys&open=…&focus=…&select=…&member=…`, so that
 * a link leads to the same picture.
 */
export function useAddress({ editor, scene }: Stores): void {
  useLayoutEffect(() => {
    const path = location.pathname;
    const read = (): void => {
      const asked = new URLSearchParams(location.hash.slice(1));
      const { design, reveal, select } = editor.getState();
      const { view, look, show } = scene.getState();
      const wanted = viewIn(asked, design);
      const ids = asked.getAll("select");
      if (!isSame(partsOf(wanted), partsOf(view))) look(wanted);
      // Every kind of item is selected and revealed by its id alone.
      if (ids.length === 1) reveal({ modelId: ids[0], memberId: asked.get("member") ?? undefined });
      if (ids.length > 1) select(ids);
      if (ids.length > 1 && !wanted.focus) show(ids);
    };
    const write = (): void => {
      const { ids, memberId } = editor.getState().selection;
      const parts = {
        ...partsOf(scene.getState().view),
        select: ids.length <= MOST_SELECTED ? ids : [],
        member: [memberId],
      };
      const hash = new URLSearchParams(
        Object.entries(parts).flatMap(([key, values]) => values.flatMap((value) => (value ? [[key, value]] : []))),
      ).toString();
      // With its own state passed back, Next takes this for no navigation, and drops no server action that is under way.
      if (location.pathname === path && hash !== location.hash.slice(1))
        history.replaceState(history.state, "", `${path}${location.search}${hash && `#${hash}`}`);
    };
    read();
    addEventListener("hashchange", read);
    const subscriptions = [
      editor.subscribe(({ selection }, previous) => selection !== previous.selection && write()),
      scene.subscribe(({ view }, previous) => view !== previous.view && write()),
    ];
    return () => {
      removeEventListener("hashchange", read);
      for (const unsubscribe of subscriptions) unsubscribe();
    };
  }, [editor, scene]);
}

function partsOf({ diagramId, detail, closed = {}, physical, focus }: View): Record<string, (string | undefined)[]> {
  const groupIds = Object.keys(closed);
  return {
    diagram: [diagramId],
    detail: [detail],
    tables: [physical ? "1" : undefined],
    open: groupIds.filter((id) => !closed[id]),
    closed: groupIds.filter((id) => closed[id]),
    focus: focus?.modelIds.slice(0, MOST_SELECTED) ?? [],
    links: [focus && String(focus.depth)],
  };
}

/** What the design does not have is passed over. */
function viewIn(asked: URLSearchParams, design: Design): View {
  const modelIds = asked.getAll("focus").filter((id) => design.models.some((model) => model.id === id));
  return {
    diagramId: diagramOf(design, asked.get("diagram") ?? undefined)?.id,
    detail: DETAILS.find((detail) => detail === asked.get("detail")),
    physical: asked.has("tables"),
    closed: Object.fromEntries(
      ["open", "closed"].flatMap((key) => asked.getAll(key).map((id) => [id, key === "closed"])),
    ),
    focus: modelIds.length > 0 ? { modelIds, depth: asked.get("links") === "2" ? 2 : 1 } : undefined,
  };
}
