import NextAuth from "next-auth";
import type { NextRequest } from "next/server";
import { bridge } from "@/lib/server/bridge";

function handle(request: NextRequest, context: { params: Promise<{ nextauth: string[] }> }): Promise<Response> {
  return NextAuth(request, context, bridge().authOptions) as Promise<Response>;
}

export { handle as GET, handle as POST };
