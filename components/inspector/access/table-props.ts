import type { Table } from "@/lib/schema/schema";
import type { ModelProps } from "../forms/model-props";

export interface TableProps extends ModelProps {
  table: Table;
}
