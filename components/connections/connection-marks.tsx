import type { ReactElement } from "react";
import { Badge } from "@/components/ui";
import type { Connection } from "@/prisma-free-db/connections";

export function ConnectionMarks({ connection }: { connection?: Connection }): ReactElement {
  return (
    <>
      {connection?.production && <Badge tone="danger">production</Badge>}
      {connection?.readOnly && <Badge>read-only</Badge>}
    </>
  );
}
