import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { startHookServer } from "./hook-server";

export const USER = "dana@example.org";

/** A Gatehouse in front of the server `crm` with these tools, and a hook server, for the tests of one file. */
export function useScene(tools, serverSettings = {}) {
  const scene = {
    /** One call, with what the client got and the audit record. */
    async call(tool = "echo", input = {}, key = scene.key) {
      const response = await scene.gatehouse.callTool(key, `crm_${tool}`, input);
      const [record] = await scene.gatehouse.calls({ limit: "1" });
      return { ...response, text: response.result && textOf(response.result), record, trace: record.hooks[0] };
    },
    /** The extension `dlp` on the hook server, and these hooks on it. */
    useHooks: (hooks, extension = {}) =>
      scene.gatehouse.apply({
        extensions: [{ name: "dlp", endpoints: scene.hookServer.endpoints, ...extension }],
        hooks: hooks.map((hook) => ({ name: hook.event, extension: "dlp", ...hook })),
      }),
  };
  beforeAll(async () => {
    [scene.gatehouse, scene.upstream, scene.hookServer] = await Promise.all([
      startGatehouse(),
      startUpstream({ tools }),
      startHookServer(),
    ]);
    scene.server = { name: "crm", url: scene.upstream.url, ...serverSettings };
    await scene.gatehouse.apply({ projects: [{ name: "support" }], servers: [scene.server] });
    scene.key = await scene.gatehouse.agentKey(USER);
  });
  afterEach(async () => {
    await scene.gatehouse.apply({ hooks: [], extensions: [], functions: [], servers: [scene.server] });
    scene.hookServer.reset();
    scene.upstream.calls.length = 0;
    expect(scene.hookServer.misfits.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await scene.gatehouse.stop();
    await Promise.all([scene.upstream.close(), scene.hookServer.close()]);
  });
  return scene;
}
