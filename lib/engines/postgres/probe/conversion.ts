import { parseType } from "../../../design/field-type";
import { quoteText } from "../../../sql/quote";
import type { Conversion, DateOrder } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { castTarget } from "../plan/parts/types";
import type { Retype } from "../plan/steps/change";
import type { Finding, Probing } from "./finding";

const ZONED = ["timestamptz", "timetz", "tstzrange", "tstzmultirange"];
const DATED = ["date", "timestamp", "timestamptz", "daterange", "tsrange", "tstzrange"];
const ORDERS: Record<DateOrder, string> = { DMY: "day, month, year", MDY: "month, day, year", YMD: "year, month, day" };
const LONGEST_EXAMPLE = 60;

/** Whether the result of a change of type depends on the database's order of dates, and on its time zone. */
function settingsBehind(
  { from, column, source }: Retype,
  { wanted, original }: Planned,
): { order: boolean; zone: boolean } {
  const [had = "", has = ""] = [from, column].map(({ type }) => parseType(castTarget(type, [wanted, original])).name);
  if (source === "kept" || had === has) return { order: false, zone: false };
  return { order: DATED.includes(has) && !DATED.includes(had), zone: ZONED.includes(had) || ZONED.includes(has) };
}

/** Says how dates and times are read. `pairs` selects each value as the text `before` and `after`. */
export async function probeConversion(
  probing: Probing,
  finding: Finding,
  change: Retype,
  pairs: string,
): Promise<void> {
  const { facts, planned } = probing;
  const { order, zone } = settingsBehind(change, planned);
  if (!order && !zone) return;
  if (probing.withoutRows) {
    const message = "Reads dates and times in the order and the time zone of the database that it runs on.";
    finding.hazards.push({ kind: "converts", message });
    return;
  }
  const examples = await examplesOf(probing, pairs);
  finding.conversion = {
    ...(order && { dateOrder: facts.dateOrder }),
    ...(zone && { timeZone: facts.timeZone }),
    examples,
  };
  const how = [
    ...(order ? [`dates in the order ${ORDERS[facts.dateOrder]} (${facts.dateOrder})`] : []),
    ...(zone ? [`times in the zone ${facts.timeZone}`] : []),
  ];
  const message = `Reads ${how.join(" and ")}, as this database does${examples.length > 0 ? `: ${inWords(examples)}` : ""}.`;
  finding.hazards.push({ kind: "converts", message });
}

/** A few different ones from the first rows. There are none where one of those does not convert. */
async function examplesOf({ asker }: Probing, pairs: string): Promise<Conversion["examples"]> {
  const { value = [] } = await asker.rows<Conversion["examples"][number]>(
    `SELECT DISTINCT left(before, ${LONGEST_EXAMPLE}) COLLATE "C" AS before, coalesce(left(after, ${LONGEST_EXAMPLE}), 'NULL') COLLATE "C" AS after
     FROM (SELECT * FROM (${pairs}) pairs WHERE before IS NOT NULL LIMIT 100) first ORDER BY 1 LIMIT 3`,
  );
  return value;
}

function inWords(examples: Conversion["examples"]): string {
  return examples.map(({ before, after }) => `${quoteText(before)} becomes ${after}`).join(", ");
}
