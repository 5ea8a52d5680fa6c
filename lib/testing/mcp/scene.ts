import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startGatehouse, type TestGatehouse } from "../gatehouse";
import { connectClient, textOf, type ConnectOptions } from "./client";
import { startUpstream, type UpstreamOptions } from "./upstream";

/** One Gatehouse for a test file, and a second replica on request. What a test starts through it ends with that test. */
export function useScene({ replicas = 1 } = {}) {
  const scene = {
    gatehouse: undefined as unknown as TestGatehouse,
    other: undefined as unknown as TestGatehouse,
    key: "",

    async upstream(options: UpstreamOptions) {
      const upstream = await startUpstream(options);
      onTestFinished(upstream.close);
      return upstream;
    },
    /** Replaces the configuration of the test before. */
    async serve(servers: object[], sections: object = {}) {
      await scene.gatehouse.apply({ servers: [], hooks: [], grants: [] });
      return scene.gatehouse.apply({ servers, ...sections });
    },
    async client(options?: ConnectOptions, key?: string) {
      const client = await connectClient(scene.gatehouse.mcpUrl, key ?? scene.key, options);
      onTestFinished(() => client.close());
      return client;
    },
    /** The text of a tool's result. */
    call: async (tool: string, input?: unknown): Promise<string> =>
      textOf((await scene.gatehouse.callTool(scene.key, tool, input)).result),
    health: (server: string) => scene.gatehouse.runtime.upstreams.health(server),
    offered: (replica?: TestGatehouse): string[] => [
      ...(replica ?? scene.gatehouse).runtime.upstreams.catalog().offered.keys(),
    ],
  };
  beforeAll(async () => {
    scene.gatehouse = await startGatehouse();
    if (replicas > 1) scene.other = await startGatehouse({ DATABASE_URL: scene.gatehouse.databaseUrl });
    scene.key = await scene.gatehouse.agentKey();
  });
  afterAll(() => Promise.all([scene.gatehouse?.stop(), scene.other?.stop()]));
  return scene;
}
