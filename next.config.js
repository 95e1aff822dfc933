/** @type {import("next").NextConfig} */
export default {
  // It lists what of Next the built app needs, which lib/launch/scripts/portable.js then puts beside the app.
  output: "standalone",
  outputFileTracingExcludes: { "next-server": ["node_modules/{sharp,@img}/**"] },
  // These load WebAssembly or native files from beside their own code, which a bundle would leave behind.
  serverExternalPackages: ["@electric-sql/pglite", "libpg-query", "@ruby/prism", "libsql", "pg", "mysql2"],
  // `npm run typecheck` does this; a user's first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  // In development Next would print each action's arguments, a connection's password among them.
  logging: { serverFunctions: false },
  agentRules: false,
  devIndicators: false,
  poweredByHeader: false,
  images: { unoptimized: true },
  experimental: {
    // Above the limit of an import, which has a sentence of its own.
    serverActions: { bodySizeLimit: "120mb" },
    // Most builds are a first one, which writing the cache only delays.
    turbopackFileSystemCacheForBuild: false,
  },
};
