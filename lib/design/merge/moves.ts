import { applyChange, type Change } from "../change";
import type { Design } from "../design";
import { entriesOf, pathOf } from "./entries";
import { mergeValues, type Path } from "./values";

/**
 * A member that went to another model looks deleted in one place and new in the other, so an edit of it would be lost or double it.
 * This merges each such member by itself, and leaves it only on the side whose choice of model stands.
 */
export function settleMoves(
  base: Design,
  winner: Design,
  loser: Design,
  conflicts: Path[],
): [base: Design, winner: Design, loser: Design] {
  const [inBase, inWinner, inLoser] = [entriesOf(base), entriesOf(winner), entriesOf(loser)];
  const changes: Record<"base" | "winner" | "loser", Change> = { base: [], winner: [], loser: [] };
  for (const [id, was] of inBase) {
    const [won, lost] = [inWinner.get(id), inLoser.get(id)];
    if (won?.list !== was.list || lost?.list !== was.list) continue;
    if (won.ownerId === was.ownerId && lost.ownerId === was.ownerId) continue;
    const ownerId = mergeValues(was.ownerId, won.ownerId, lost.ownerId, pathOf(was), conflicts) ?? "";
    const value = mergeValues(was.part, won.part, lost.part, pathOf(was), conflicts);
    const isHomeless = inBase.has(ownerId) && !inWinner.has(ownerId);
    const isWinners = ownerId === won.ownerId || isHomeless;
    changes.base.push({ op: "remove", path: pathOf(was) });
    changes.winner.push(isWinners ? { op: "set", path: pathOf(won), value } : { op: "remove", path: pathOf(won) });
    changes.loser.push(isWinners ? { op: "remove", path: pathOf(lost) } : { op: "set", path: pathOf(lost), value });
  }
  return [applyChange(base, changes.base), applyChange(winner, changes.winner), applyChange(loser, changes.loser)];
}
