import type { ReactElement } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { MenuItem, MenuLabel, MenuSeparator, PointMenu } from "@/components/ui";
import type { Design, Position } from "@/lib/design/design";
import { addTarget, connect, type LinkKind } from "@/lib/design/edit/associations";
import { canInherit } from "@/lib/design/edit/models";
import { type Id, newId } from "@/lib/design/id";
import { underscore } from "@/lib/design/inflection";
import { defaultTableName } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { joinFamily } from "@/lib/schema/refactorings/families";

export const LINK_WORDS: Record<LinkKind, string> = {
  belongsTo: "Belongs to",
  hasOne: "Has one",
  hasMany: "Has many",
  manyToMany: "Many to many",
  polymorphic: "Polymorphic",
};

interface LinkMenuProps {
  fromId: Id;
  toId: Id;
  at: Position;
  onClose: () => void;
}

/** Asks what a line dragged from one model to another means. Each choice says what it will make. */
export function LinkMenu({ fromId, toId, at, onClose }: LinkMenuProps): ReactElement | undefined {
  const store = useEditorStore();
  const { lineage, tableOf } = cachedCompilation(useEditor((state) => state.design));
  const [from, to] = [lineage.model(fromId), lineage.model(toId)];
  if (!from || !to) return undefined;
  const run = (label: string, edit: (design: Design) => Design, memberId?: Id): void => {
    store.getState().edit(label, edit);
    store.getState().select([fromId], memberId);
  };
  const item = (kind: LinkKind, label: string, hint: string, needsTable: Id[]): ReactElement => (
    <MenuItem
      hint={hint}
      disabled={needsTable.some((id) => !tableOf(id))}
      onSelect={() => {
        const id = newId();
        run("Connect", (design) => connect(design, kind, fromId, toId, id), id);
      }}
    >
      {label}
    </MenuItem>
  );
  const [ownColumn, farColumn] =
    from === to ? ["parent_id", "parent_id"] : [`${underscore(to.name)}_id`, `${underscore(from.name)}_id`];
  const hubs = from.associations.filter((link) => link.kind === "polymorphic" && !link.targetIds.includes(toId));
  const sharedTable = tableOf(toId)?.name;
  return (
    <PointMenu label={`Connect ${from.name} to ${to.name}`} at={at} onClose={onClose}>
      <MenuLabel>
        {from.name} → {to.name}
      </MenuLabel>
      {item("belongsTo", LINK_WORDS.belongsTo, `${ownColumn} on ${from.name}`, [toId])}
      {item("hasOne", LINK_WORDS.hasOne, `unique ${farColumn} on ${to.name}`, [fromId])}
      {item("hasMany", LINK_WORDS.hasMany, `${farColumn} on ${to.name}`, [fromId])}
      {item("manyToMany", LINK_WORDS.manyToMany, "a join table", [toId])}
      <MenuSeparator />
      <MenuItem
        hint={sharedTable ? `shares ${sharedTable}` : `its own table, ${defaultTableName(from.name)}`}
        disabled={!canInherit(lineage, from, to) || from.parentId === toId}
        onSelect={() => run(`Make ${from.name} extend ${to.name}`, (design) => joinFamily(design, from, toId))}
      >
        Inherits from
      </MenuItem>
      {hubs.map(({ id, name }) => (
        <MenuItem
          key={id}
          disabled={!sharedTable}
          onSelect={() => run("Add a target", (design) => addTarget(design, fromId, id, toId), id)}
        >
          Polymorphic target of {name}
        </MenuItem>
      ))}
      {item(
        "polymorphic",
        hubs.length > 0 ? "New polymorphic association" : "Polymorphic target",
        `an id and a type on ${from.name}`,
        [toId],
      )}
    </PointMenu>
  );
}
