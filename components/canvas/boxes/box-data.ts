import type { Node } from "@xyflow/react";
import type { Mark } from "@/components/editor/store";
import type { Box } from "@/lib/layout/picture";
import type { Light } from "../appearance/highlights";

export type BoxData = {
  box: Box;
  /** Its rows would be too small to read, so its name takes their room. */
  isFar: boolean;
  light?: Light;
  /** The selected member, if this box shows it. */
  memberId?: string;
  marks?: Mark[];
  hasError: boolean;
  connects: boolean;
  /** It is the one selected box, and fields or labels can be added to it. */
  takesFields: boolean;
};

export type BoxNode = Node<BoxData, "box">;
