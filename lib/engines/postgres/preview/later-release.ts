import type { Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { parseDesign } from "../../../design/file";
import { findByName, type QualifiedName, type Schema } from "../../../schema/schema";
import { sourceDigest } from "../../../upgrade/source-digest";
import type { Session } from "../connect/database";
import { APPLIED, STANDING } from "../journal/journal";

/** How far back to look. An entry of format 1 has no digest, so its design has to be compiled. */
const [RELEASES, RELEASES_OF_FORMAT_1] = [100, 10];

interface Release {
  id: number;
  appliedAt: string;
  by: string;
  source: string | null;
  design: string | null;
}

/** Where this design has been applied before, and another has changed its tables since: a sentence that says so. */
export async function laterRelease(session: Session, design: Design, wanted: Schema): Promise<string | undefined> {
  const releases = await session.query<Release>(
    `SELECT id, ${APPLIED}, undo->>'source' AS source,
       CASE WHEN format = 1 AND row_number() OVER (ORDER BY id DESC) <= ${RELEASES_OF_FORMAT_1} THEN design::text END AS design
     FROM modelwright.journal WHERE ${STANDING} ORDER BY id DESC LIMIT ${RELEASES}`,
  );
  const place = releases.length < 2 ? -1 : releases.findIndex((release) => digestOf(release) === sourceDigest(design));
  const own = releases[place];
  if (!own || place === 0) return undefined;
  // Two designs may share a database. A later one is a release of this if it has one of its tables, or has changed one.
  const since = await session.query<{ id: number } & Record<"bound" | "changed", (QualifiedName & { id?: string })[]>>(
    `SELECT id, bindings->'tables' AS bound, undo->'before'->'tables' AS changed
     FROM modelwright.journal WHERE ${STANDING} AND id > ${own.id} ORDER BY id DESC`,
  );
  const ids = new Set(wanted.tables.flatMap(({ origin }) => origin?.id ?? []));
  const latest = since.find(({ bound, changed }) =>
    [...bound, ...changed].some((table) => ids.has(table.id ?? "") || findByName(wanted.tables, table)),
  );
  const later = releases.find(({ id }) => id === latest?.id);
  return (
    later &&
    `This is the schema of upgrade ${own.id}, which upgrade ${later.id} has superseded (${later.appliedAt}, by ${later.by}).`
  );
}

function digestOf({ source, design }: Release): string | undefined {
  try {
    return source ?? (design === null ? undefined : sourceDigest(parseDesign(design)));
  } catch (error) {
    if (error instanceof ModelwrightError) return undefined;
    throw error;
  }
}
