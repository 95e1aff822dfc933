import type { Design } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { convertDialect } from "../../schema/conversion";
import { model, sketch } from "../sketch";
import { link, withFields } from "./full-design";

/** The design under lib/model/fixtures/help-desk. */
export function helpDesk(dialect: Dialect = "postgres"): Design {
  const tenant = (owner: string) => link(`${owner}.tenant`, { kind: "belongsTo", targetId: "Tenant", required: true });
  const tickets = { kind: "hasMany", targetId: "Ticket", inverseId: "Ticket-tenant" };
  const comments = { targetId: "Comment", inverseId: "Comment-ticket" };
  const ticketFields = [
    "title:text!",
    "status:text! = open",
    "priority:integer",
    "deleted:boolean! = false",
    "assignee_id:bigint",
  ];
  const sampleFields =
    "blobs:bytea[] data:jsonb counts:bigint[] words:text[] at:timestamptz times:timestamp[] huge:bigint settings:jsonb bytes:bytea day:date price:numeric(8,2) flag:boolean part:float token:uuid made:timestamptz ms:bigint";
  const design = sketch(
    model("Tenant", ["name:text!"], {
      associations: [
        link("Tenant.agents", { kind: "hasMany", targetId: "Agent", inverseId: "Agent-tenant" }),
        link("Tenant.tickets", tickets),
        link("Tenant.closed_tickets", {
          ...tickets,
          scope: {
            where: [{ columnId: "Ticket-status", values: ["closed"] }],
            orderBy: [{ columnId: "Ticket.key", descending: true }],
          },
        }),
        link("Tenant.comments", {
          kind: "hasManyThrough",
          targetId: "Comment",
          throughId: "Tenant-tickets",
          sourceId: "Ticket-comments",
        }),
      ],
    }),
    withFields(
      model("Agent", ["email:text! unique", "name:text", "password_hash:text"], {
        timestamps: true,
        associations: [tenant("Agent")],
        constraints: [{ kind: "unique", id: "agent-key", columnIds: ["Agent-tenant.key", "Agent.key"] }],
      }),
      { password_hash: { hidden: true } },
    ),
    withFields(
      model("Ticket", ticketFields, {
        associations: [
          tenant("Ticket"),
          link("Ticket.assignee", {
            kind: "belongsTo",
            targetId: "Agent",
            columnIds: ["Ticket-tenant.key", "Ticket-assignee_id"],
            targetColumnIds: ["Agent-tenant.key", "Agent.key"],
          }),
          link("Ticket.comments", { kind: "hasMany", ...comments }),
          link("Ticket.last_comment", {
            kind: "hasOne",
            ...comments,
            scope: { orderBy: [{ columnId: "Comment.key", descending: true }] },
          }),
          link("Ticket.labels", { kind: "manyToMany", targetId: "Label", foreignKeys: false }),
        ],
      }),
      { title: { validations: [{ kind: "presence" }] } },
    ),
    model("Incident", ["severity:integer!"], { parentId: "Ticket" }),
    model("Question", [], {
      parentId: "Ticket",
      associations: [link("Question.incident", { kind: "belongsTo", targetId: "Incident" })],
    }),
    model("Comment", ["body:text!"], {
      associations: [link("Comment.ticket", { kind: "belongsTo", targetId: "Ticket", required: true })],
    }),
    model("Label", ["name:text!"]),
    withFields(model("Sample", sampleFields.split(" ")), {
      huge: { exact: true },
      token: { defaultFn: "uuid", required: true },
      made: { defaultFn: "now" },
      ms: { defaultFn: "now" },
      settings: { typescript: "{ dark: boolean }" },
    }),
  );
  return convertDialect(design, dialect).design;
}
