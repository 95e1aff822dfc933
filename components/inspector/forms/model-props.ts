import type { Design } from "@/lib/design/design";
import type { Model } from "@/lib/design/model";

export interface ModelProps {
  design: Design;
  model: Model;
}
