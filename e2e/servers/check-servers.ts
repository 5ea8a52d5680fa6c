// Installs real MCP servers from npm, makes the same calls directly and through Gatehouse, and compares the answers.
// Exits with 0 if all are the same, 1 if any differs, and 2 if the check itself could not be made.
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "@modelcontextprotocol/client";
import { messageOf } from "@/lib/contracts/errors";
import { Cleanup } from "@/lib/platform/cleanup";
import { listen } from "@/lib/testing/mcp/listen";
import { spawnGatehouse } from "@/lib/testing/process";
import { CASES, serveSite, type Case } from "./cases";
import { comparable, difference } from "./compare";
import { CLIENTS, connectDirectly, Person } from "./person";
import { freshServers, install, type ServerName } from "./real-servers";

type Gatehouse = Awaited<ReturnType<typeof spawnGatehouse>>;
type Scene = Parameters<Case["run"]>[0];

const folder = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-servers-"));
const answerOf = async (each: Case, scene: Scene) =>
  comparable(await each.run(scene).catch((error) => ({ thrown: messageOf(error) })));

async function withCleanup<Result>(work: (cleanup: Cleanup) => Promise<Result>): Promise<Result> {
  const cleanup = new Cleanup();
  try {
    return await work(cleanup);
  } finally {
    await cleanup.run();
  }
}

async function askDirectly(site: string, cleanup: Cleanup) {
  const { reach, stop } = await freshServers(folder);
  cleanup.defer(stop);
  const scenes = new Map<ServerName, Scene>();
  const person = async (server: ServerName) => new Person(cleanup.add(await connectDirectly(reach[server])));
  const answers = [];
  for (const each of CASES) {
    const scene = scenes.get(each.server) ?? {
      first: await person(each.server),
      second: await person(each.server),
      site,
    };
    scenes.set(each.server, scene);
    const answer = await answerOf(each, scene);
    if (!each.shows.test(answer))
      throw new Error(`${each.server}: ${each.name} does not work directly: ${answer.slice(0, 1000)}`);
    answers.push({ each, answer, instructions: scene.first.client.getInstructions() });
  }
  return answers;
}

/** Two users' clients, at a Gatehouse that has met the servers for the first time. */
async function connectThrough(gatehouse: Gatehouse, connect: (typeof CLIENTS)[string], cleanup: Cleanup) {
  const { reach, stop } = await freshServers(folder);
  cleanup.defer(stop);
  await gatehouse.apply({ servers: Object.entries(reach).map(([name, settings]) => ({ name, ...settings })) });
  cleanup.defer(() => gatehouse.apply({ servers: [] }));
  await untilHealthy(gatehouse);
  const clientOf = async (user: string): Promise<Client> =>
    cleanup.add(await connect(new URL(gatehouse.mcpUrl), await gatehouse.agentKey(user)));
  return { first: await clientOf("first@example.org"), second: await clientOf("second@example.org") };
}

/** A server that stays unwell is only named here: its cases then show the difference. */
async function untilHealthy(gatehouse: Gatehouse): Promise<void> {
  for (const giveUpAt = Date.now() + 60_000; ; await sleep(250)) {
    const servers: { name: string; status: string; error: string }[] = (await gatehouse.api("GET", "/servers")).items;
    const unwell = servers.filter(({ status }) => status !== "healthy");
    if (unwell.length > 0 && Date.now() < giveUpAt) continue;
    return unwell.forEach(({ name, status, error }) => console.log(`  ${name} is ${status}: ${error}`));
  }
}

async function check(cleanup: Cleanup): Promise<number> {
  cleanup.defer(() => fs.rmSync(folder, { recursive: true, force: true }));
  console.log(`Installing into ${folder}`);
  for (const name of install(folder)) console.log(`  ${name}`);
  const { origin: site, stop } = await listen(serveSite);
  cleanup.defer(stop);
  const direct = await withCleanup((own) => askDirectly(site, own));

  // The embedded database may run as another user, who must be able to reach its folder.
  fs.chmodSync(folder, 0o711);
  const gatehouse = await spawnGatehouse({ GATEHOUSE_DATA_DIR: path.join(folder, "data"), HOME: process.env.HOME });
  cleanup.defer(() => gatehouse.stop());
  let differences = 0;
  for (const [kind, connect] of Object.entries(CLIENTS)) {
    console.log(`\nThrough Gatehouse, with ${kind}`);
    await withCleanup(async (own) => {
      const clients = await connectThrough(gatehouse, connect, own);
      for (const { each, answer, instructions } of direct) {
        const prefix = `${each.server}_`;
        const [first, second] = [new Person(clients.first, prefix), new Person(clients.second, prefix)];
        const through = await answerOf(each, { first, second, site, instructions });
        console.log(`  ${through === answer ? "same   " : "DIFFERS"}  ${each.server}: ${each.name}`);
        if (through === answer) continue;
        differences++;
        for (const line of difference(answer, through)) console.log(`             ${line}`);
      }
    });
  }
  const total = direct.length * Object.keys(CLIENTS).length;
  console.log(`\n${total - differences} of ${total} answers are the same through Gatehouse as directly.`);
  return differences === 0 ? 0 : 1;
}

process.exitCode = await withCleanup(check).catch((error) => {
  console.error(`The check could not be made. ${messageOf(error)}`);
  return 2;
});
