import { bridge } from "@/lib/server/bridge";

// The routes are declared in lib/server/http/routes. The server answers the busy ones from that same table before Next sees them.
const handle = (request: Request) => bridge().handleApi(request);

export { handle as DELETE, handle as GET, handle as PATCH, handle as POST, handle as PUT };
