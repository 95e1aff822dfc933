import { type Edge, Handle, type Node, type NodeProps, Position, ReactFlow } from "@xyflow/react";
import "@xyflow/react/dist/style.css";
import type { ReactElement } from "react";
import { createRoot } from "react-dom/client";

// The baseline: React Flow as its guide uses it, with a node for each model and an edge for each association.

type TableNode = Node<{ name: string; rows: [string, string][] }, "table">;

export interface PlainGraph {
  nodes: TableNode[];
  edges: Edge[];
}

function Table({ data }: NodeProps<TableNode>): ReactElement {
  return (
    <div
      style={{
        width: 240,
        border: "1px solid #ccc",
        borderRadius: 8,
        background: "white",
        font: "13px/24px sans-serif",
      }}
    >
      <Handle type="target" position={Position.Right} />
      <div style={{ padding: "4px 12px", fontWeight: 600 }}>{data.name}</div>
      {data.rows.map(([name, type]) => (
        <div key={name} style={{ display: "flex", justifyContent: "space-between", padding: "0 12px" }}>
          <span>{name}</span>
          <span>{type}</span>
        </div>
      ))}
      <Handle type="source" position={Position.Left} />
    </div>
  );
}

const NODE_TYPES = { table: Table };
const { nodes, edges }: PlainGraph = await (await fetch("/graph.json")).json();
createRoot(document.body.appendChild(document.createElement("div"))).render(
  <main style={{ width: 1224, height: 852 }}>
    <ReactFlow defaultNodes={nodes} defaultEdges={edges} nodeTypes={NODE_TYPES} minZoom={0.01} fitView />
  </main>,
);
