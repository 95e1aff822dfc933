import type { ReactElement } from "react";
import { ScrollRegion } from "@/components/ui";

interface RowsTableProps {
  label: string;
  columns: string[];
  rows: (string | null)[][];
}

export function RowsTable({ label, columns, rows }: RowsTableProps): ReactElement {
  return (
    <ScrollRegion label={label} className="h-80 rounded-lg border">
      <table className="w-full whitespace-nowrap text-left font-mono text-xs">
        <thead className="sticky top-0 bg-sunken">
          <tr>
            {columns.map((column) => (
              <th key={column} className="px-3 py-2 font-semibold">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {Array.from(rows.entries(), ([number, cells]) => (
            <tr key={number} className="border-t">
              {columns.map((column, place) => (
                <td key={column} title={cells[place] ?? undefined} className="max-w-72 truncate px-3 py-1.5">
                  {cells[place] ?? <i className="text-muted">null</i>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p className="p-8 text-center text-muted">There are no rows.</p>}
    </ScrollRegion>
  );
}
