import { automaticName } from "../../../../schema/automatic-name";
import { nameKey, type Sequence } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { defaultClause, defaultOf, identityClause } from "../../clauses";
import { shadowTriggerName } from "../../shadow-names";
import type { Planned } from "..";
import { asideName } from "../live/asides";
import { originalOf } from "../live/pairs";
import { locksOf } from "../locks";
import type { Lock } from "../locks/modes";
import { columnAccess } from "../statements/access";
import { ownSequence } from "../statements/column";
import { commentsOn } from "../statements/comment";
import { copyAccess } from "../statements/copy-access";
import { adoptRule } from "../statements/online";
import { alterTable, dropRule } from "../statements/statements";
import type { Step } from "../steps/step";
import { NamesThen } from "./names-then";
import type { Shadow, Swap, Twin } from "./shadow";

/** From this version on, NOT NULL is a constraint with a name. */
const NAMES_NOT_NULL_SINCE = 18;

/** What each step runs in place of its plain statements. None reads a row, and each leaves what the plain step would. */
export function swapStatements(planned: Planned, swap: Swap): Map<Step, string[]> {
  const names = new NamesThen(planned, swap);
  const adopt = (twin: Twin): string[] => adoptRule(twin.table, twin.rule, names.twin(twin).name, twin.marks);
  const staying = swap.twins.filter(({ madeBy }) => !madeBy);
  return new Map([
    ...swap.shadows.map((shadow): [Step, string[]] => {
      const { step, table } = shadow;
      const isFirst = swap.shadows.find((one) => one.table === table) === shadow;
      const keeper = names.keeper(table);
      const stop = [
        `DROP TRIGGER ${quoteName(shadowTriggerName(keeper))} ON ${quoteQualified(table)}`,
        `DROP FUNCTION ${quoteQualified({ schema: names.relation(table).schema, name: keeper })}`,
      ];
      const keys = staying.filter(({ rule, shadows }) => rule.kind === "foreignKey" && shadows[0] === shadow);
      return [
        step,
        [
          ...(isFirst ? stop : []),
          ...keys.map((twin) => dropRule(twin.table, twin.rule)),
          ...takeOver(planned, shadow, names),
          ...staying.filter(({ shadows }) => shadows.at(-1) === shadow).flatMap(adopt),
        ],
      ];
    }),
    ...swap.twins.flatMap((twin): [Step, string[]][] => (twin.madeBy ? [[twin.madeBy, adopt(twin)]] : [])),
  ]);
}

/** The locks of a step in the swap's transaction. A column that is swapped is dropped, and the keys that point at it too. */
export function swapLocks(planned: Planned, { shadows }: Swap, step: Step): Lock[] {
  const { table, column } = shadows.find((one) => one.step === step) ?? {};
  if (!table || !column) return locksOf(planned, step);
  return locksOf(planned, { ...step, change: { kind: "dropColumn", table, column, rules: [], only: false } });
}

/** The old column takes its indexes and checks along. */
function takeOver({ pairs, original }: Planned, shadow: Shadow, names: NamesThen): string[] {
  const { table, column } = shadow;
  const second = { ...column, name: names.column(shadow) };
  const alter = (clause: string): string => alterTable(table, clause);
  const pair = pairs.get(nameKey(table));
  const isNamed = column.notNull && (original.server?.version ?? 0) >= NAMES_NOT_NULL_SINCE;
  const notNullName =
    column.details?.notNullName ??
    automaticName(pair?.original.name ?? "", [(pair && originalOf(pair, column))?.name ?? ""], "not_null");
  const require = isNamed
    ? `ADD CONSTRAINT ${second.name}_not_null NOT NULL ${second.name}`
    : `ALTER COLUMN ${second.name} SET NOT NULL`;
  const given = defaultOf(table, column);
  return [
    ...(column.notNull ? [alter(require), dropRule(table, names.requirement(shadow))] : []),
    ...(given === undefined ? [] : [alter(`ALTER COLUMN ${second.name} SET DEFAULT ${defaultClause(given)}`)]),
    ...ownSequence(table, second),
    ...newIdentity(shadow, second.name),
    alter(`DROP COLUMN ${quoteName(column.name)}`),
    alter(`RENAME COLUMN ${second.name} TO ${quoteName(column.name)}`),
    ...(isNamed ? [alter(`RENAME CONSTRAINT ${second.name}_not_null TO ${quoteName(notNullName)}`)] : []),
    ...commentsOn({ kind: "column", table, column }),
    ...columnAccess(table, { name: column.name, grants: column.grants }),
  ];
}

/** An identity's sequence cannot pass to another column, so a new one goes on from where it stands. */
function newIdentity({ table, column }: Shadow, second: string): string[] {
  const { generation, details } = column;
  if (generation?.kind !== "identity") return [];
  const inSchema = ({ name }: Pick<Sequence, "name">): { schema: string; name: string } => ({
    schema: table.schema,
    name,
  });
  const [made, old] = [inSchema(generation.sequence), inSchema({ name: asideName(generation.sequence.name) })];
  return [
    `ALTER SEQUENCE ${quoteQualified(made)} RENAME TO ${quoteName(old.name)}`,
    alterTable(table, `ALTER COLUMN ${second} ADD ${identityClause(table, { ...column, name: second }, generation)}`),
    `SELECT setval(${quoteText(quoteQualified(made))}, last_value, is_called) FROM ${quoteQualified(old)}`,
    copyAccess(made, old),
    ...(details?.sequenceComment
      ? [`COMMENT ON SEQUENCE ${quoteQualified(made)} IS ${quoteText(details.sequenceComment)}`]
      : []),
  ];
}
