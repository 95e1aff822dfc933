CREATE TABLE "modelwright_store"."runs" (
	"id" text PRIMARY KEY NOT NULL,
	"kind" text NOT NULL,
	"design_id" text NOT NULL,
	"connection_id" text,
	"started_by" text,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"seen_at" timestamp with time zone DEFAULT now() NOT NULL,
	"is_cancelling" boolean DEFAULT false NOT NULL,
	"progress" text,
	"ending" text
);
--> statement-breakpoint
ALTER TABLE "modelwright_store"."changes" ADD COLUMN "saved_by" text;--> statement-breakpoint
ALTER TABLE "modelwright_store"."versions" ADD COLUMN "saved_by" text;--> statement-breakpoint
ALTER TABLE "modelwright_store"."runs" ADD CONSTRAINT "runs_design_id_designs_id_fk" FOREIGN KEY ("design_id") REFERENCES "modelwright_store"."designs"("id") ON DELETE cascade ON UPDATE no action;