import type { ReactElement, ReactNode } from "react";
import { Select, Tabs } from "@/components/ui";

interface FileTabsProps {
  paths: string[];
  path: string;
  onChange: (path: string) => void;
  children: ReactNode;
}

/** More would not fit in the panel. */
const MOST_TABS = 10;

/** A tab for each file. A folder has one tab, and a list of its files under it. Many files are one list. */
export function FileTabs({ paths, path, onChange, children }: FileTabsProps): ReactElement {
  const tabOf = (file: string): string => file.replace(/\/.*/, "/");
  const filesIn = (tab: string): string[] => paths.filter((file) => tabOf(file) === tab);
  const current = tabOf(path);
  const tabs = [...new Set(paths.map(tabOf))];
  if (tabs.length > MOST_TABS) {
    return (
      <>
        <div className="border-b px-4 py-2">
          <Select
            aria-label="File"
            value={path}
            options={paths.map((value) => ({ value, label: value }))}
            onChange={onChange}
          />
        </div>
        {children}
      </>
    );
  }
  return (
    <Tabs
      label="Files"
      className="flex-1"
      tabs={tabs.map((value) => ({ value, label: value }))}
      value={current}
      onChange={(tab) => onChange(filesIn(tab)[0] ?? path)}
    >
      {current !== path && (
        <div className="border-b px-4 py-2">
          <Select
            aria-label={`File in ${current}`}
            value={path}
            options={filesIn(current).map((value) => ({ value, label: value }))}
            onChange={onChange}
          />
        </div>
      )}
      {children}
    </Tabs>
  );
}
