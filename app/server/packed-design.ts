import { deflateRawSync } from "node:zlib";
import type { Design } from "@/lib/design/design";

/** Deflated JSON in base64, for a page's own HTML. Plain JSON is escaped twice there, and a large design's takes a tenth of a second to parse. */
export function packDesign(design: Design): string {
  return deflateRawSync(JSON.stringify(design), { level: 1 }).toString("base64");
}
