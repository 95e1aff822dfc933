import { ChevronDown } from "lucide-react";
import { useRouter } from "next/navigation";
import { Fragment, type ReactElement } from "react";
import { listDesigns } from "@/app/actions/designs";
import { useEditor } from "@/components/editor";
import { Button, Menu, MenuItem, MenuLabel, MenuSeparator } from "@/components/ui";
import { LocalTime } from "@/components/workspace/local-time";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useWorkspace } from "@/components/workspace/store";
import type { DesignRecord } from "@/prisma-free-db/designs";
import { useDesignCommands } from "./use-design-commands";

export function loadDesigns(): Promise<DesignRecord[]> {
  return resultOf(listDesigns());
}

export function DesignsMenu(): ReactElement {
  const name = useEditor(({ design }) => design.name);
  const groups = useDesignCommands();
  const trigger = (
    <Button variant="ghost" aria-label={`Design: ${name}`} className="-mx-1 min-w-0 shrink! px-2!">
      <span className="truncate font-semibold">{name}</span>
      <ChevronDown aria-hidden className="size-3.5 shrink-0 text-muted" />
    </Button>
  );
  // The list comes last, so that nothing moves under the pointer when it arrives.
  return (
    <Menu trigger={trigger}>
      {groups.map((group) => (
        <Fragment key={group[0]?.label}>
          {group.map(({ label, icon, enabled, run }) => (
            <MenuItem key={label} icon={icon} disabled={enabled === false} onSelect={run}>
              {label}
            </MenuItem>
          ))}
          <MenuSeparator />
        </Fragment>
      ))}
      <DesignList />
    </Menu>
  );
}

function DesignList(): ReactElement {
  const router = useRouter();
  const openId = useWorkspace((state) => state.id);
  const { value: designs, error } = useLoaded(loadDesigns);
  return (
    <div className="w-80">
      <MenuLabel>{error ? "The designs could not be listed" : designs ? "Designs" : "Loading designs…"}</MenuLabel>
      {designs
        ?.filter(({ deletedAt }) => deletedAt === null)
        .map(({ id, name, updatedAt }) => (
          <MenuItem
            key={id}
            checked={id === openId}
            hint={<LocalTime at={updatedAt} />}
            onSelect={() => id === openId || router.push(`/designs/${id}`)}
          >
            {name}
          </MenuItem>
        ))}
    </div>
  );
}
