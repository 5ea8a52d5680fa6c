import type { NextConfig } from "next";

const config: NextConfig = {
  poweredByHeader: false,
  // `npm run typecheck` does this, and a first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  images: { unoptimized: true },
  // A replica that only serves calls never loads the pages.
  experimental: { preloadEntriesOnStart: false },
  turbopack: { root: process.cwd() },
};

export default config;
