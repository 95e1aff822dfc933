import type { ReactElement } from "react";
import { Dialog, ScrollRegion } from "@/components/ui";
import type { Command } from "./command";
import { shortcutText } from "./keys";

const WITHOUT_COMMAND = [
  { label: "Connect two models", keys: "Drag from +" },
  { label: "Rename in place", keys: "Double-click" },
  { label: "Edit a line", keys: "Click" },
  { label: "Select several", keys: "Shift click or drag" },
];

/** Every command that has a shortcut, under the heading of its topic. */
export function ShortcutSheet({ commands, onClose }: { commands: Command[]; onClose: () => void }): ReactElement {
  const topics = new Map<string, typeof WITHOUT_COMMAND>();
  for (const { label, shortcut, topic = "Anywhere" } of commands)
    if (shortcut) topics.set(topic, [...(topics.get(topic) ?? []), { label, keys: shortcutText(shortcut) }]);
  topics.set("With the pointer", WITHOUT_COMMAND);
  return (
    <Dialog title="Keyboard shortcuts" wide onClose={onClose}>
      <ScrollRegion label="Shortcuts" className="-mx-2.5 rounded-lg px-2.5 pt-2">
        <div className="columns-2 gap-10">
          {[...topics].map(([topic, entries]) => (
            <div key={topic} className="break-inside-avoid pb-2">
              <h3 className="font-semibold text-[11px] text-muted uppercase tracking-wider">{topic}</h3>
              <dl>
                {entries.map(({ label, keys }) => (
                  <div key={label} className="flex h-5.5 items-center justify-between gap-4">
                    <dt>{label}</dt>
                    <dd>
                      <kbd className="rounded border bg-sunken px-1.5 font-sans text-muted text-xs">{keys}</kbd>
                    </dd>
                  </div>
                ))}
              </dl>
            </div>
          ))}
        </div>
      </ScrollRegion>
    </Dialog>
  );
}
