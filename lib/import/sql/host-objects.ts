const returning = (type: string, value: string): string =>
  `RETURNS ${type} LANGUAGE sql STABLE AS $$ SELECT ${value} $$`;
const CLAIMS = "nullif(current_setting('request.jwt.claims', true), '')::jsonb";
const TIMES = "created_at timestamptz, updated_at timestamptz";

/** The parts of Supabase's and Neon's tables that apps point at, as what follows the name in CREATE TABLE. */
export const HOST_TABLES = new Map([
  [
    "auth.users",
    `(id uuid PRIMARY KEY, aud varchar(255), role varchar(255), email varchar(255), phone text UNIQUE, email_confirmed_at timestamptz,
      last_sign_in_at timestamptz, raw_app_meta_data jsonb, raw_user_meta_data jsonb, ${TIMES})`,
  ],
  ["storage.buckets", `(id text PRIMARY KEY, name text, owner uuid, owner_id text, public boolean, ${TIMES})`],
  [
    "storage.objects",
    `(id uuid PRIMARY KEY, bucket_id text, name text, owner uuid, owner_id text, metadata jsonb, path_tokens text[], ${TIMES})`,
  ],
  ["neon_auth.users_sync", `(id text PRIMARY KEY, name text, email text, raw_json jsonb, ${TIMES})`],
]);

/** The same for their functions. */
export const HOST_FUNCTIONS = new Map([
  ["auth.uid", `() ${returning("uuid", `(${CLAIMS} ->> 'sub')::uuid`)}`],
  ["auth.user_id", `() ${returning("text", `${CLAIMS} ->> 'sub'`)}`],
  ["auth.role", `() ${returning("text", `${CLAIMS} ->> 'role'`)}`],
  ["auth.email", `() ${returning("text", `${CLAIMS} ->> 'email'`)}`],
  ["auth.jwt", `() ${returning("jsonb", CLAIMS)}`],
  ["storage.foldername", `(name text) ${returning("text[]", "trim_array(string_to_array(name, '/'), 1)")}`],
  ["storage.filename", `(name text) ${returning("text", "split_part(name, '/', -1)")}`],
  ["storage.extension", `(name text) ${returning("text", "split_part(name, '.', -1)")}`],
  ["extensions.uuid_generate_v4", "() RETURNS uuid LANGUAGE sql AS $$ SELECT gen_random_uuid() $$"],
]);
