"use client";

import { Command } from "cmdk";
import { type LucideIcon, Search } from "lucide-react";
import { type ReactElement, useState } from "react";

export interface Choice {
  key: string;
  label: string;
  hint?: string;
  icon?: LucideIcon;
  /** A second name, such as a model's table, which counts as much as the label. */
  alias?: string;
  /** Other words by which it is found. */
  keywords?: string;
  choose(): void;
}

export interface SearchListProps {
  label: string;
  choices: readonly Choice[];
  /** A last choice made from the typed text itself. */
  freeChoice?: (text: string) => Choice;
  /** Called before the choice's own `choose`. */
  onChoose(): void;
}

const MOST_SHOWN = 60;

/** A field over a list that it narrows. Only the best matches are rendered, so the list may hold many thousands. */
export function SearchList({ label, choices, freeChoice, onChoose }: SearchListProps): ReactElement {
  const [text, setText] = useState("");
  const query = text.trim();
  const matches = bestMatches(choices, query.toLowerCase());
  const shown =
    freeChoice && query && !matches.some((choice) => choice.label === query)
      ? [...matches, freeChoice(query)]
      : matches;
  return (
    <Command label={label} shouldFilter={false} vimBindings={false} loop className="flex min-h-0 flex-col">
      <div className="flex shrink-0 items-center gap-2 border-b px-3">
        <Search aria-hidden className="size-4 shrink-0 text-muted" />
        <Command.Input
          value={text}
          onValueChange={setText}
          placeholder={label}
          className="h-10 w-full outline-none placeholder:text-muted"
        />
      </div>
      <Command.List label="Matches" className="max-h-80 min-h-0 scroll-py-1 overflow-y-auto p-1">
        {shown.map(({ key, label: name, hint, icon: Icon, choose }) => (
          <Command.Item
            key={key}
            value={key}
            onSelect={() => {
              onChoose();
              choose();
            }}
            className="flex h-8 cursor-pointer items-center gap-2 rounded-md px-2 aria-selected:bg-hover"
          >
            {Icon && <Icon aria-hidden className="size-4 shrink-0 text-muted" />}
            <span className="truncate">{name}</span>
            {hint && <span className="ml-auto shrink-9 truncate pl-3 text-muted text-xs">{hint}</span>}
          </Command.Item>
        ))}
      </Command.List>
      {shown.length === 0 && <p className="px-3 pb-3 text-muted">Nothing matches.</p>}
    </Command>
  );
}

/** The exact match, then those that start with the query, then those that hold all its words. */
function bestMatches(choices: readonly Choice[], query: string): Choice[] {
  const words = query.split(/\s+/);
  const ranks: Choice[][] = [[], [], [], []];
  for (const choice of choices) {
    const label = choice.label.toLowerCase();
    const alias = choice.alias?.toLowerCase() ?? label;
    if (!words.every((word) => label.includes(word) || alias.includes(word) || choice.keywords?.includes(word)))
      continue;
    const isStart = label.startsWith(query) || alias.startsWith(query);
    ranks[label === query ? 0 : alias === query ? 1 : isStart ? 2 : 3]?.push(choice);
  }
  return ranks.flat().slice(0, MOST_SHOWN);
}
