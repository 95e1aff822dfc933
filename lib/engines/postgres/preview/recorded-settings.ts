import type { Schema } from "../../../schema/schema";
import type { Session } from "../connect/database";
import { configure } from "../connect/transaction";
import { inspect } from "../inspect";
import type { Entry } from "../journal/entry";
import type { Journal } from "../journal/journal";

/**
 * Goes on under the settings with which an entry read and kept its values, and gives the schema as it reads under them.
 * A revert in another time zone would otherwise turn moments into other ones.
 */
export async function underSettingsOf(
  entry: Entry | undefined,
  session: Session,
  journal: Journal,
  live: Schema,
): Promise<Schema> {
  const { settings = {} } = entry?.undo ?? {};
  if (Object.entries(settings).every(([name, value]) => journal.settings[name] === value)) return live;
  await configure(session, settings);
  return inspect(session);
}
