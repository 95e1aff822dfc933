import type { Design, Detail } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import { neighbourhoodOf, type Viewpoint } from "@/lib/layout/draw";
import { MOST_MODELS } from "@/lib/layout/opening";

/** How this tab looks at the design. Looking saves nothing. */
export interface View {
  diagramId?: Id;
  /** The user's choice. Left out, it is `openingDetail`, or else the diagram's own. */
  detail?: Detail;
  /** Less than the diagram's own, where that would be too small to read. */
  openingDetail?: Detail;
  /** The groups that were closed or opened in this tab. */
  closed?: Readonly<Record<Id, boolean>>;
  physical?: boolean;
  /** Only the models within `depth` links of these, drawn close together for as long as it lasts. */
  focus?: { modelIds: Id[]; depth: number };
}

export const DETAIL_LABELS: Record<Detail, string> = { all: "All fields", keys: "Keys only", names: "Names only" };

export function viewpointOf(design: Design, { focus, detail, openingDetail, ...view }: View): Viewpoint {
  if (!focus) return { ...view, detail: detail ?? openingDetail };
  const focusIds = neighbourhoodOf(design, focus.modelIds, focus.depth);
  return { ...view, focusIds, detail: detail ?? (focusIds.length > MOST_MODELS.all ? "keys" : "all") };
}
