import { applyChange, type Change } from "../change";
import type { Design } from "../design";
import { idsNamedIn } from "../edit/references";
import type { Id } from "../id";
import { entriesOf } from "./entries";
import { valuesAlong } from "./places";
import type { Path } from "./values";

/** Contested places, and the change that puts one side back there. */
export interface Contest {
  paths: Path[];
  change: Change;
}

const EVERYWHERE = "the whole design";
const SQL_PROPERTY = /"(expression|where|sql)"/;

/**
 * Parts a contest into those that can be decided apart. Operations stay together where they are on one model, member or
 * definition, or where one names what another adds, removes or moves.
 */
export function splitContest(design: Design, whole: Contest): Contest[] {
  const other = applyChange(design, whole.change);
  const [before, after] = [entriesOf(design), entriesOf(other)];
  const isUnsettled = (id: Id): boolean =>
    before.get(id)?.list !== after.get(id)?.list || before.get(id)?.ownerId !== after.get(id)?.ownerId;
  const idsIn = (path: Path): Id[] =>
    path.flatMap((key) => key.split(".")).filter((id) => before.has(id) || after.has(id));
  const tiesAt = (path: Path): string[] => [idsIn(path).at(-1) ?? path.join("/"), ...idsIn(path).filter(isUnsettled)];
  const written = ({ op, path }: Change[number]): object =>
    op === "order" ? {} : [design, other].map((side) => ({ [path.at(-1) ?? ""]: valuesAlong(side, path).at(-1) }));
  const hasSql = (operation: Change[number]): boolean => SQL_PROPERTY.test(JSON.stringify(written(operation)));
  // SQL is tied to each operation that changes the names it can use: a model's those of its family, a definition's all.
  const parentOf = new Map([...design.models, ...other.models].map(({ id, parentId }) => [id, parentId]));
  const scopeOf = ({ path: [list, id = ""] }: Change[number]): string => {
    if (list !== "models") return EVERYWHERE;
    const line = new Set([id]);
    for (const member of line) line.add(parentOf.get(member) ?? member);
    return `the family of ${[...line].at(-1)}`;
  };
  const sqlScopes = new Set(whole.change.filter(hasSql).map(scopeOf));

  const tiesOf = (operation: Change[number]): string[] => {
    const { path } = operation;
    const named = operation.op === "order" ? operation.ids : [...idsNamedIn(written(operation))];
    const unsettled = [...idsIn(path), ...named].filter(isUnsettled);
    const scopes = [EVERYWHERE, scopeOf(operation)].filter((scope) => sqlScopes.has(scope));
    const bearsOnNames = hasSql(operation) || unsettled.length > 0 || /name$/i.test(path.at(-1) ?? "");
    return [...tiesAt(path), ...unsettled, ...(bearsOnNames ? scopes : [])];
  };
  let groups: { ties: Set<string>; change: Change }[] = [];
  for (const operation of whole.change) {
    const ties = tiesOf(operation);
    const joined = groups.filter((group) => ties.some((tie) => group.ties.has(tie)));
    const group = {
      ties: new Set([...ties, ...joined.flatMap((one) => [...one.ties])]),
      change: [...joined.flatMap((one) => one.change), operation],
    };
    groups = [...groups.filter((one) => !joined.includes(one)), group];
  }
  const contests = groups.map(({ ties, change }) => ({
    paths: whole.paths.filter((path) => tiesAt(path).some((tie) => ties.has(tie))),
    change: whole.change.filter((operation) => change.includes(operation)),
  }));
  // An operation that no contested place accounts for follows from one of them in a way that is not seen here.
  return contests.every(({ paths }) => paths.length > 0) ? contests : [whole];
}
