import type { ReactElement } from "react";
import { useDialect } from "@/components/editor/dialect";
import { Badge } from "@/components/ui";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import type { Connection } from "@/prisma-free-db/connections";

export function ConnectionMarks({ connection }: { connection?: Connection }): ReactElement {
  const own = useDialect();
  const dialect = connection ? dialectOf(connection.address) : own;
  return (
    <>
      {dialect !== own && <Badge>{DIALECTS[dialect].label}</Badge>}
      {connection?.production && <Badge tone="danger">production</Badge>}
      {connection?.readOnly && <Badge>read-only</Badge>}
    </>
  );
}
