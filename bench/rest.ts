import { randomUUID } from "node:crypto";
import { paramsOf } from "@/lib/testing/oauth/browser";
import { startScriptedProvider } from "@/lib/testing/oauth/scripted-provider";
import { printTable, runLoad, type Load } from "./harness";
import { KILOBYTE_OF_TEXT, startGoverned } from "./mcp";

const USER = "user@example.org";

function executions(tool: string, key: string, isIdempotent: boolean): Load["prepare"] {
  const body = JSON.stringify({ tool_name: tool, user_id: USER, input: { text: KILOBYTE_OF_TEXT } });
  return (post) => async () => {
    const answer = await post({ authorization: key, ...(isIdempotent && { "idempotency-key": randomUUID() }) }, body);
    const { output } = JSON.parse(answer.body) as { output?: { value?: unknown } };
    if (output?.value !== KILOBYTE_OF_TEXT) throw new Error(`Wrong echo: ${answer.body.slice(0, 300)}`);
  };
}

/** What the REST door, an idempotency key and a user's own token each cost. */
export async function benchRest(): Promise<void> {
  const { upstream, gatehouse, stop } = await startGoverned();
  const provider = await startScriptedProvider();
  try {
    const key = await gatehouse.createKey({ kind: "service" });
    await gatehouse.api("POST", "/oauth-providers", { id: "own", client_id: "id", oauth2: provider.oauth2 });
    await gatehouse.api("POST", "/servers", { name: "bench_own", url: upstream.url, auth: { provider: "own" } });
    const request = { tool_name: "bench_own.echo", user_id: USER };
    const { url } = await gatehouse.api("POST", "/tools/authorize", request, { key });
    provider.answers.push({ body: { access_token: randomUUID(), refresh_token: randomUUID(), expires_in: 3600 } });
    await gatehouse.api("GET", `/oauth/callback?code=code&state=${paramsOf(url).state}`);

    const paths = {
      "`tools/execute`": executions("bench.echo", key, false),
      "With the user's own token": executions("bench_own.echo", key, false),
      "With an `Idempotency-Key` (two more commits)": executions("bench.echo", key, true),
    };
    const rows = [];
    for (const [name, prepare] of Object.entries(paths)) {
      const load = { url: `${gatehouse.url}/api/v1/tools/execute`, prepare };
      await runLoad({ ...load, connections: 32, seconds: 2 });
      const many = await runLoad({ ...load, connections: 32 });
      const one = await runLoad({ ...load, connections: 1, seconds: 1 });
      rows.push({ Path: name, "Calls/s, 32 connections": many.perSecond, "p50 ms, 1 connection": one.p50 });
    }
    printTable("1 KB echo calls over the REST tool API, with the five standard patterns.", rows);
  } finally {
    await Promise.all([provider.stop(), stop()]);
  }
}
