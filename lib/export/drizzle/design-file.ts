import type { Design } from "../../design/design";
import { serializeDesign } from "../../design/file";
import { fits } from "../typescript/line";

/** Beside the code: the design, for all that Drizzle has no words for. */
export const DESIGN_FILE = "modelwright.json";

/** Without the layout, and with short lists of names on one line, as formatters want them. */
export function designFile(design: Design): string {
  const json = serializeDesign({ ...design, layout: { positions: {} } });
  return json.replace(/^(.*\[)\n((?: *".*",?\n)+) *(\],?)$/gm, (whole, open: string, items: string, close: string) => {
    const line = open + items.trim().replace(/\n */g, " ") + close;
    return fits(line) ? line : whole;
  });
}
