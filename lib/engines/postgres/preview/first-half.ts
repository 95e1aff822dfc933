import type { Design } from "../../../design/design";
import { placeName } from "../../../schema/place-name";
import type { Choices } from "../../../upgrade/plan";
import { sourceDigest } from "../../../upgrade/source-digest";
import type { Session } from "../connect/database";
import type { Answered } from "../journal/entry";
import { STANDING } from "../journal/journal";
import type { Expansion } from "../plan/expand";

/** What the second half has to know of the first one's choices. It is in the design's names, which hold after the renames too. */
export function answeredIn({ planned, later }: Expansion, choices: Choices): Answered {
  const answered: Answered = { renames: [], fill: [], using: [] };
  for (const { id, change } of planned.steps) {
    if (change.kind === "rename" && later.has(id) && !change.purpose) {
      const { object, owner, from, original = from, to } = change;
      if (object === "table" || object === "enum") answered.renames.push(`${placeName(original)}=${placeName(to)}`);
      else if (owner && (object === "column" || object === "label"))
        answered.renames.push(`${placeName(owner, original.name)}=${placeName(owner, to.name)}`);
    }
    // Old code goes on to leave rows empty, so a fill is needed again.
    if (change.kind === "updateRows" && change.purpose === "fill" && choices.fill?.length)
      answered.fill.push(`${placeName(change.table, change.column.name)}=${change.value}`);
    if (change.kind === "retype" && change.source === "answer" && choices.using?.length)
      answered.using.push(`${placeName(change.table, change.column.name)}=${change.using}`);
  }
  return answered;
}

/** The choices of the last upgrade, where that was the first half of one to this design. */
export async function firstHalfOf(
  session: Session,
  design: Design,
): Promise<{ answered: Answered; isDone: boolean } | undefined> {
  const [last] = await session.query<{ answered: Answered | null; source: string | null; isDone: boolean }>(
    `SELECT undo->'expanded' AS answered, undo->>'source' AS source, state = 'applied' AS "isDone"
     FROM modelwright.journal WHERE ${STANDING} ORDER BY id DESC LIMIT 1`,
  );
  return last?.answered && last.source === sourceDigest(design)
    ? { answered: last.answered, isDone: last.isDone }
    : undefined;
}

/** What is chosen now counts first. */
export function withAnswered(choices: Choices, { renames, fill, using }: Answered): Choices {
  return {
    ...choices,
    renames: [...(choices.renames ?? []), ...renames],
    fill: [...fill, ...(choices.fill ?? [])],
    using: [...using, ...(choices.using ?? [])],
  };
}
