-- The migrator makes the schema, for its own table.
CREATE TABLE "modelwright_store"."about" (
	"format" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "modelwright_store"."changes" (
	"design_id" text NOT NULL,
	"revision" integer NOT NULL,
	"saved_at" timestamp with time zone DEFAULT now() NOT NULL,
	"save_id" text NOT NULL,
	"change" text NOT NULL,
	CONSTRAINT "changes_design_id_revision_pk" PRIMARY KEY("design_id","revision")
);
--> statement-breakpoint
CREATE TABLE "modelwright_store"."connections" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"address" json NOT NULL,
	"sealed_url" text NOT NULL,
	"read_only" boolean NOT NULL,
	"production" boolean NOT NULL,
	CONSTRAINT "connections_name_unique" UNIQUE("name")
);
--> statement-breakpoint
CREATE TABLE "modelwright_store"."designs" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"revision" integer NOT NULL,
	"seed" text NOT NULL,
	"connection_id" text,
	"file" text,
	"file_revision" integer,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	"deleted_at" timestamp with time zone,
	CONSTRAINT "designs_file_unique" UNIQUE("file")
);
--> statement-breakpoint
CREATE TABLE "modelwright_store"."versions" (
	"design_id" text NOT NULL,
	"revision" integer NOT NULL,
	"saved_at" timestamp with time zone DEFAULT now() NOT NULL,
	"name" text,
	"document" text NOT NULL,
	CONSTRAINT "versions_design_id_revision_pk" PRIMARY KEY("design_id","revision")
);
--> statement-breakpoint
ALTER TABLE "modelwright_store"."changes" ADD CONSTRAINT "changes_design_id_designs_id_fk" FOREIGN KEY ("design_id") REFERENCES "modelwright_store"."designs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "modelwright_store"."designs" ADD CONSTRAINT "designs_connection_id_connections_id_fk" FOREIGN KEY ("connection_id") REFERENCES "modelwright_store"."connections"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "modelwright_store"."versions" ADD CONSTRAINT "versions_design_id_designs_id_fk" FOREIGN KEY ("design_id") REFERENCES "modelwright_store"."designs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
INSERT INTO "modelwright_store"."about" ("format") VALUES (1);
