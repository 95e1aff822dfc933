import type { Design } from "../../design/design";
import { shortType } from "../../design/field-type";
import type { Id } from "../../design/id";
import { itemIdOf } from "../../design/place";
import { readSql } from "../../sql/reader";
import { cachedCompilation } from "../compile/cache";
import { catalogOf, sourceOf } from "../references/catalog";
import { SqlChecker } from "../references/faults";
import { matched } from "../references/renaming";
import { kindOfType, widens } from "../references/signatures";
import { type SqlSite, sqlSitesOf } from "../references/sites";
import type { Column } from "../schema";

/** The SQL that an edit leaves naming what is gone, or reading a column that now holds another kind of value. */
export function danglingSql(before: Design, edited: Design, after: Design): { id: Id; text: string }[] {
  const [old, next] = [cachedCompilation(before), cachedCompilation(after)];
  const idOf = ({ place }: SqlSite): Id => place.memberId ?? itemIdOf(place) ?? "";
  const textsIn = (design: Design): Map<Id, SqlSite[]> => {
    const sites = new Map<Id, SqlSite[]>();
    for (const site of sqlSitesOf(design, cachedCompilation(design)))
      sites.set(idOf(site), [...(sites.get(idOf(site)) ?? []), site]);
    return sites;
  };
  const later = textsIn(after);
  if (later.size === 0) return [];
  const [earlier, typed] = [textsIn(before), edited === after ? later : textsIn(edited)];
  const [oldChecker, checker] = [new SqlChecker(before, old.schema), new SqlChecker(after, next.schema)];
  const retyped = new Set(
    matched(old.schema.tables, next.schema.tables)
      .flatMap(([was, is]) => (was === is ? [] : matched(was.columns, is.columns)))
      .flatMap(([was, is]) => (isAlike(was, is) ? [] : is)),
  );
  const catalog = catalogOf(next.schema);
  const retypedIn = ({ sql, table }: SqlSite): Column[] =>
    readSql(sql, after.dialect).columns.flatMap((reference) => {
      const meant = catalog.resolve(reference, table ? [sourceOf(table)] : []);
      return meant.kind === "column" && meant.origin && retyped.has(meant.origin) ? meant.origin : [];
    });
  return [...later].flatMap(([id, sites]) => {
    const [site] = sites;
    const was = earlier.get(id);
    // What the user has just written is theirs to judge, by the marks in the editor.
    if (!site || !was || was.some(({ sql }, place) => sql !== typed.get(id)?.[place]?.sql)) return [];
    const faults = sites.flatMap((one) => checker.faultsAt(one));
    const known = faults.length > 0 ? was.flatMap((one) => oldChecker.faultsAt(one)) : [];
    const fresh =
      faults.length > known.length && faults.find(({ words }) => !known.some((fault) => fault.words === words));
    if (fresh) return { id, text: `${site.describe()} stays, but ${fresh.words}` };
    const [column] = retyped.size > 0 ? sites.flatMap(retypedIn) : [];
    return column
      ? {
          id,
          text: `${site.describe()} reads ${column.name}, and may not fit the type ${shortType(column.type, after.dialect)}`,
        }
      : [];
  });
}

/** Between types that are alike, the checker finds the few uses that fit only one. */
function isAlike(was: Column, is: Column): boolean {
  const [one, other] = [kindOfType(was.type), kindOfType(is.type)];
  // Enums are known by their labels, which follow a rename.
  return one === other || (one !== undefined && other !== undefined && (widens(one, other) || widens(other, one)));
}
