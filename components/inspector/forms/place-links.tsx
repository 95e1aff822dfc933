import type { LucideIcon } from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import type { Place } from "@/lib/design/place";

export interface PlaceLink {
  name: string;
  detail?: string;
  icon: LucideIcon;
  place: Place;
}

/** Lines that lead to parts which are edited elsewhere. */
export function PlaceLinks({ links }: { links: PlaceLink[] }): ReactElement {
  const { reveal } = useEditorStore().getState();
  return (
    <ul className="-mx-2 empty:hidden">
      {links.map(({ name, detail, icon: Icon, place }) => (
        <li key={JSON.stringify(place)} className="border border-transparent">
          <button
            type="button"
            className="flex h-7 w-full items-center gap-1.5 rounded-md px-2 text-muted -outline-offset-2 hover:bg-hover hover:text-ink"
            onClick={() => reveal(place)}
          >
            <Icon aria-hidden className="size-3.5 shrink-0" />
            <span className="truncate">{name}</span>
            <span className="ml-auto max-w-[55%] shrink-0 truncate pl-2 font-mono text-[11px]">{detail}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}
