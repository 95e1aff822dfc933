import { ArrowDownWideNarrow, X } from "lucide-react";
import type { ReactElement } from "react";
import { columnChoices, columnName } from "@/components/editor/choices";
import { IconButton, Picker } from "@/components/ui";
import type { AssociationScope, Has, ManyToMany, Through } from "@/lib/design/association";
import type { ColumnId } from "@/lib/design/id";
import { scopeValuesOf, scopeValuesText } from "@/lib/design/scope-values";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { changed, orNothing } from "../forms/form";
import { Hint, More, Property } from "../forms/layout";
import { isFilled, NumberEdit, TextEdit } from "../forms/text-edit";
import type { AssociationProps } from "./association-form";

/** Keeps an association to some of its records, in an order. The columns are the target's. */
export function ScopeForm({ design, link, form }: AssociationProps<Has | Through | ManyToMany>): ReactElement {
  const { scope = {}, targetId } = link;
  const { where = [], orderBy = [], limit } = scope;
  const nameOf = (id: ColumnId): string => columnName(design, targetId, id);
  const typeOf = (id: ColumnId): string => cachedCompilation(design).columnOf(targetId, id)?.type ?? "";
  const scoped = (changes: AssociationScope): { scope: AssociationScope | undefined } => ({
    scope: orNothing(changed(scope, changes)),
  });
  const setWhere = (list: typeof where): void => form.set("Conditions", scoped({ where: orNothing(list) }));
  const setOrder = (list: typeof orderBy): void => form.set("Order", scoped({ orderBy: orNothing(list) }));
  const picker = (label: string, used: { columnId: ColumnId }[], add: (id: ColumnId) => void): ReactElement => {
    const without = used.map(({ columnId }) => columnId);
    return <Picker label={label} choices={() => columnChoices(design, targetId, add, without)} />;
  };
  const said = [
    where.length > 0 && "filtered",
    orderBy.length > 0 && "ordered",
    limit !== undefined && `first ${limit}`,
  ];
  return (
    <More label={link.scope ? `Scope: ${said.filter(Boolean).join(", ")}` : "Scope"}>
      <Property label="Only where">
        {where.map(({ columnId, values }, place) => (
          <div key={columnId} className="grid grid-cols-[minmax(0,1fr)_auto] items-center">
            <span className="truncate font-mono text-xs">{nameOf(columnId)} is</span>
            <IconButton
              icon={X}
              label={`Remove the condition on ${nameOf(columnId)}`}
              onClick={() => setWhere(where.toSpliced(place, 1))}
            />
            <div className="col-span-2 grid">
              <TextEdit
                code
                label={`Values of ${nameOf(columnId)}`}
                value={scopeValuesText(values)}
                accepts={isFilled}
                apply={(current, text) => {
                  const condition = { columnId, values: scopeValuesOf(text, typeOf(columnId)) };
                  return form.update(current, scoped({ where: where.with(place, condition) }));
                }}
              />
            </div>
          </div>
        ))}
        {picker("Add a condition", where, (columnId) => setWhere([...where, { columnId, values: [null] }]))}
        {where.length > 0 && <Hint>One value, or several with commas. null stands for none.</Hint>}
      </Property>
      <Property label="Order by">
        {orderBy.map((key, place) => (
          <div key={key.columnId} className="flex items-center">
            <span className="flex-1 truncate py-1.5 font-mono text-xs">{nameOf(key.columnId)}</span>
            <IconButton
              icon={ArrowDownWideNarrow}
              label={`${nameOf(key.columnId)} descending`}
              aria-pressed={key.descending === true}
              onClick={() => setOrder(orderBy.with(place, changed(key, { descending: !key.descending || undefined })))}
            />
            <IconButton
              icon={X}
              label={`Remove the order by ${nameOf(key.columnId)}`}
              onClick={() => setOrder(orderBy.toSpliced(place, 1))}
            />
          </div>
        ))}
        {picker("Add a column", orderBy, (columnId) => setOrder([...orderBy, { columnId }]))}
      </Property>
      <Property label="At most">
        <NumberEdit
          label="At most"
          placeholder="all"
          value={limit}
          apply={(current, value) => form.update(current, scoped({ limit: value && Math.max(value, 0) }))}
        />
      </Property>
    </More>
  );
}
