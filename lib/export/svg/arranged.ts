import type { Design } from "../../design/design";
import { arrange } from "../../layout/arrange";
import { draw } from "../../layout/draw";

/** Arranges a design that has no positions, such as a fresh import. `exportDesign` cannot: the layout engine is asynchronous. */
export async function arranged(design: Design): Promise<Design> {
  if (Object.keys(design.layout.positions).length > 0) return design;
  const { default: Engine } = await import("elkjs/lib/elk.bundled.js");
  return { ...design, layout: { ...design.layout, positions: await arrange(draw(design), new Engine()) } };
}
