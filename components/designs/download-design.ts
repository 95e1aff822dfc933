import { download, fileStem } from "@/components/workspace/download";
import type { Design } from "@/lib/design/design";
import { serializeDesign } from "@/lib/design/file";

export function downloadDesign(design: Design): void {
  download(`${fileStem(design.name)}.json`, serializeDesign(design));
}
