import { useLayoutEffect } from "react";
import type { Stores } from "@/components/scene/stores";
import { diagramOf } from "@/lib/design/edit/sheets";

/** More would make a link too long to pass on. */
const MOST_SELECTED = 50;

/** Keeps the diagram and the selection in the address, as `#diagram=…&select=…&member=…`, so that a link leads to the same place. */
export function useAddress({ editor, scene }: Stores): void {
  useLayoutEffect(() => {
    const path = location.pathname;
    const read = (): void => {
      const asked = new URLSearchParams(location.hash.slice(1));
      const { design, reveal, select } = editor.getState();
      const diagramId = diagramOf(design, asked.get("diagram") ?? undefined)?.id;
      const ids = asked.getAll("select");
      if (diagramId !== scene.getState().view.diagramId) scene.getState().look({ diagramId });
      // Every kind of item is selected and revealed by its id alone.
      if (ids.length > 0) reveal({ modelId: ids[0], memberId: asked.get("member") ?? undefined });
      if (ids.length > 1) select(ids);
    };
    const write = (): void => {
      const { ids, memberId } = editor.getState().selection;
      const parts = {
        diagram: [scene.getState().view.diagramId],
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
