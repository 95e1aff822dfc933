/** A statement that makes roles with the password `secret`. They belong to the server, so another test may have made them. */
export function createRoles(...names: string[]): string {
  const blocks = names.map(
    (name) =>
      `BEGIN CREATE ROLE ${name} LOGIN PASSWORD 'secret'; EXCEPTION WHEN duplicate_object OR unique_violation THEN END;`,
  );
  return `DO $$ BEGIN ${blocks.join(" ")} END $$;`;
}

export function urlFor(role: string, url: string): string {
  return url.replace("//postgres:", `//${role}:`);
}

/** What Supabase has in a new project's database, as far as apps meet it. `customer` stands for its `postgres`, who is no superuser. */
export const PLATFORM = `${createRoles("customer", "platform_admin", "anon", "authenticated", "service_role")}
  DO $$ BEGIN EXECUTE format('ALTER DATABASE %I OWNER TO customer', current_database()); END $$;
  CREATE SCHEMA auth AUTHORIZATION platform_admin;
  CREATE SCHEMA storage AUTHORIZATION platform_admin;
  GRANT USAGE ON SCHEMA auth, storage, public TO customer, anon, authenticated, service_role;
  SET ROLE platform_admin;
  CREATE TYPE auth.level AS ENUM ('aal1', 'aal2');
  CREATE TABLE auth.users (id uuid PRIMARY KEY, email varchar(255), level auth.level, raw_user_meta_data jsonb);
  CREATE TABLE auth.sessions (id uuid PRIMARY KEY, user_id uuid REFERENCES auth.users);
  CREATE TABLE storage.objects (id uuid PRIMARY KEY, bucket_id text, name text, owner uuid);
  CREATE FUNCTION auth.uid() RETURNS uuid LANGUAGE sql STABLE
    AS $$ SELECT (nullif(current_setting('request.jwt.claims', true), '')::jsonb ->> 'sub')::uuid $$;
  GRANT SELECT, REFERENCES, TRIGGER ON auth.users TO customer;
  SET ROLE customer;
  CREATE PUBLICATION supabase_realtime;
  ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO anon, authenticated, service_role;
  ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON FUNCTIONS TO anon, authenticated, service_role;
  ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON SEQUENCES TO anon, authenticated, service_role;
  RESET ROLE;`;
