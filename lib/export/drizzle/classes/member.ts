import type { Id } from "../../../design/id";
import type { Property } from "../../typescript/declaration";
import type { DataObject } from "../data";

/** A field or an association of a class: all that models.ts says of it. */
export interface Member {
  kind: "column" | "virtual" | "association";
  key: string;
  /** The model that lends it, where an abstract class may declare it for its children. */
  lenderId?: Id | undefined;
  property: Property;
  /** Absent where it cannot be given to `create`. */
  input?: Property | undefined;
  definition?: DataObject | undefined;
}
