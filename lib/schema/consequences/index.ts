import type { Design } from "../../design/design";
import { releaseAdoptions } from "../adoptions";
import { withWaypoints } from "../data/recording";
import { followRenames } from "../renames";
import { accountOf, type Consequence } from "./account";
import { followEnumNames } from "./enum-names";
import { followLinks } from "./links";
import { followPlaces } from "./places";
import { followMovedColumns, followThroughTargets, removeUnsupported } from "./support";

export type { Consequence } from "./account";

export interface Outcome {
  design: Design;
  /** What the edit loses, changes or leaves dangling besides the thing that it is about. The user is asked first. */
  consequences: Consequence[];
}

/**
 * Completes any edit, which it knows only as the designs before and after. What can follow the edit, follows.
 * What cannot stand any more is removed, and SQL that only its author can mend is left; both are listed.
 */
export function outcomeOf(before: Design, edited: Design): Outcome {
  if (isOnlyLayout(before, edited)) return { design: withWaypoints(before, edited), consequences: [] };
  const { design: followed, mergedIds } = follow(before, edited);
  const design = withWaypoints(before, removeUnsupported(before, followed));
  return { design, consequences: accountOf({ before, edited, after: design, mergedIds }) };
}

/** As `outcomeOf`, for an edit in mid-typing, when nobody can be asked. Nothing is removed: what dangles shows as a problem. */
export function followedEdit(before: Design, edited: Design): Design {
  return withWaypoints(before, isOnlyLayout(before, edited) ? edited : follow(before, edited).design);
}

function follow(before: Design, edited: Design): ReturnType<typeof followLinks> {
  const renamed = followRenames(
    before,
    followPlaces(before, followEnumNames(before, releaseAdoptions(before, edited))),
  );
  const { design, mergedIds } = followLinks(before, renamed);
  return { design: followThroughTargets(before, followMovedColumns(before, design)), mergedIds };
}

function isOnlyLayout(before: Design, after: Design): boolean {
  return before.models === after.models && before.enums === after.enums && before.definitions === after.definitions;
}
