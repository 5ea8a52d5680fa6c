import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Client } from "undici";
import { runningEmbeddedUrl } from "@/lib/platform/embedded";
import { runSql } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

export { printTable } from "./table";

/** BENCH_SECONDS shortens or lengthens each timed run. */
export const RUN_SECONDS = Number(process.env.BENCH_SECONDS ?? 5);

/** The built product as `npm start` runs it: one process, its dashboard, and embedded Postgres with `fsync` on. */
export async function startBenchGatehouse(env: Record<string, string> = {}) {
  const dataDir = mkdtempSync(path.join(tmpdir(), "gatehouse-bench-"));
  const dashboard = process.env.BENCH_DASHBOARD !== "off";
  const gatehouse = await spawnGatehouse({ GATEHOUSE_DATA_DIR: dataDir, ...env }, { dashboard });
  const databaseUrl = (await runningEmbeddedUrl(dataDir)) ?? "";
  const sql = (text: string, values?: unknown[]) => runSql(databaseUrl, text, values);
  const [durability] = await sql("SELECT current_setting('fsync') || current_setting('synchronous_commit') AS both");
  if (durability.both !== "onon") throw new Error("fsync and synchronous_commit must be on");
  return {
    ...gatehouse,
    databaseUrl,
    sql,
    /** Linux only. */
    residentMegabytes: () =>
      Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${gatehouse.pid}/status`, "utf8"))?.[1]) / 1024,
    async stop() {
      await gatehouse.stop();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}

export type BenchGatehouse = Awaited<ReturnType<typeof startBenchGatehouse>>;

/** Runs a server of `bench/servers` in a process of its own. It sends its URL when it is ready. */
export async function startPeer(name: "echo" | "proxy", ...args: string[]) {
  const child = fork(path.join(import.meta.dirname, "servers", `${name}.js`), args, {
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const [url] = (await once(child, "message")) as [string];
  return { url, stop: async () => void (child.kill("SIGKILL") && (await once(child, "exit"))) };
}

export interface Answer {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: string;
}

export type Post = (headers: Record<string, string>, body: string, method?: string) => Promise<Answer>;

/** One kept-alive connection. It uses undici's lowest level, because the generator shares the machine. */
export function connect(url: string): { post: Post; close(): Promise<void> } {
  const { origin, pathname } = new URL(url);
  const client = new Client(origin);
  const post: Post = (headers, body, method = "POST") =>
    new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let head = { status: 0, headers: {} };
      client.dispatch(
        { method, path: pathname, headers, body },
        {
          onRequestStart: () => undefined,
          onResponseStart: (_controller, status, received) => void (head = { status, headers: received }),
          onResponseData: (_controller, chunk) => void chunks.push(chunk),
          onResponseEnd: () => resolve({ ...head, body: Buffer.concat(chunks).toString() }),
          onResponseError: (_controller, error) => reject(error),
        },
      );
    });
  return { post, close: () => client.destroy() };
}

export interface Load {
  url: string;
  connections: number;
  seconds?: number;
  /** Sets up one connection, and gives what it repeats. That must throw on a wrong answer. */
  prepare(post: Post): Promise<Step> | Step;
}

export interface Step {
  (): Promise<unknown>;
  /** Called after the timed part. */
  end?(): Promise<unknown>;
}

export interface Measured {
  count: number;
  perSecond: number;
  p50: number;
  p99: number;
}

/** A closed loop: each connection sends its next request when the last is answered. */
export async function runLoad({ url, connections, seconds = RUN_SECONDS, prepare }: Load): Promise<Measured> {
  const clients = Array.from({ length: connections }, () => connect(url));
  try {
    const steps = await Promise.all(clients.map(({ post }) => prepare(post)));
    const latencies: number[] = [];
    const start = performance.now();
    await Promise.all(
      steps.map(async (step) => {
        for (let sent = start; sent < start + seconds * 1000;) {
          await step();
          const now = performance.now();
          latencies.push(now - sent);
          sent = now;
        }
      }),
    );
    const perSecond = (latencies.length / (performance.now() - start)) * 1000;
    await Promise.all(steps.map((step) => step.end?.()));
    return { count: latencies.length, perSecond, p50: quantile(latencies, 0.5), p99: quantile(latencies, 0.99) };
  } finally {
    await Promise.all(clients.map((client) => client.close()));
  }
}

export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(values.length * share))] ?? Number.NaN;
}

export const median = (values: readonly number[]) => quantile(values, 0.5);

/** The median time of `action`, in milliseconds. */
export async function medianMs(runs: number, action: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await action();
    times.push(performance.now() - start);
  }
  return median(times);
}
