import type pg from "pg";
import { columnConditions, NEWEST_FIRST, statement, timeConditions, type CallQuery } from "./call-conditions";

// Left to itself, Postgres takes a hook's records to be spread evenly, and reads the whole table when they are not.

/** How many of the newest records are tried before the index is: this many for each that is wanted, up to a limit. */
const RECENT = { each: 50, most: 10_000 };
const FEW_RECORDS = 2000;
/** The periods in `tool_calls_hook_periods_idx`. Each divides the one before it. */
const PERIODS = ["24 hours", "15 minutes", "10 seconds"];

/** Asks for the `count` newest records that match the query and have one of the marks. */
export interface HookSearch {
  readonly query: CallQuery;
  readonly marks: readonly string[];
  readonly count: number;
}

interface Found {
  readonly id: string;
}

interface Range {
  readonly oldest: Date | null;
  readonly newest: Date | null;
}

/** Their ids, in no order. It changes the planner's settings for the rest of `client`'s transaction. */
export async function findMarked(client: pg.ClientBase, search: HookSearch): Promise<string[]> {
  const found = (await amongRecent(client, search)) ?? (await inIndex(client, search));
  return found.map(({ id }) => id);
}

/** Enough for a hook that runs often. */
async function amongRecent(client: pg.ClientBase, { query, marks, count }: HookSearch): Promise<Found[] | undefined> {
  const { rows } = await client.query<Found>(
    statement(
      (bind) => `
        SELECT id FROM (
          SELECT id, time, hook_marks FROM tool_calls WHERE ${columnConditions(query, bind)}
          ${NEWEST_FIRST} LIMIT ${Math.min(RECENT.each * count, RECENT.most)}) AS recent
        WHERE hook_marks && ${bind(marks)} ${NEWEST_FIRST} LIMIT ${bind(count)}`,
    ),
  );
  return rows.length === count ? rows : undefined;
}

async function inIndex(client: pg.ClientBase, search: HookSearch): Promise<Found[]> {
  const { query } = search;
  // This comes first because it needs an index scan.
  const { rows: ranges } = await client.query<Range>(
    statement(
      (bind) => `SELECT min(time) AS oldest, max(time) AS newest FROM tool_calls WHERE ${timeConditions(query, bind)}`,
    ),
  );
  // That leaves bitmap scans, and gives them the room to name rows and not whole pages.
  await client.query("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off; SET LOCAL work_mem = '64MB'");
  const hasOtherIndex = query.tool ?? query.user ?? query.outcome ?? query.run;
  return (hasOtherIndex && (await ifFew(client, search))) || byPeriods(client, search, ranges[0] as Range);
}

/** Crosses the indexes once, which is best when little is in both. */
async function ifFew(client: pg.ClientBase, { query, marks, count }: HookSearch): Promise<Found[] | undefined> {
  const { rows } = await client.query<Found & { total: number }>(
    statement(
      (bind) => `
        WITH matches AS MATERIALIZED (
          SELECT id, time FROM tool_calls WHERE hook_marks && ${bind(marks)} AND ${columnConditions(query, bind)})
        SELECT id, (count(*) OVER ())::int AS total FROM (SELECT * FROM matches LIMIT ${FEW_RECORDS}) AS first
        ${NEWEST_FIRST} LIMIT ${bind(count)}`,
    ),
  );
  return rows[0]?.total === FEW_RECORDS ? undefined : rows;
}

/**
 * Takes matches day by day, newest first, until there are enough. The last day may hold more than were wanted from
 * it, so that one is searched again by shorter periods. Only the shortest period's records are ever sorted.
 */
async function byPeriods(client: pg.ClientBase, { query, marks, count }: HookSearch, whole: Range): Promise<Found[]> {
  const found: Found[] = [];
  let range = whole;
  for (const period of PERIODS) {
    const wanted = count - found.length;
    const isShortest = period === PERIODS.at(-1);
    const startOf = (time: string) => `date_bin('${period}', ${time}, '1970-01-01Z')`;
    // `IS TRUE` keeps other indexes out of it, as they would be read whole for each period.
    const { rows } = await client.query<Found & Range>(
      statement(
        (bind) => `
          SELECT id, start AS oldest, least(start + interval '${period}' - interval '1 ms', ${bind(range.newest)}) AS newest
          FROM generate_series(${startOf(bind(range.newest))}, ${startOf(bind(range.oldest))}, -interval '${period}')
            WITH ORDINALITY AS periods (start, age),
          LATERAL (
            SELECT id, time FROM tool_calls
            WHERE hook_marks && ${bind(marks)} AND ARRAY[${startOf("time")}] @> ARRAY[start]
              AND (${columnConditions(query, bind)}) IS TRUE
            ${isShortest ? NEWEST_FIRST : ""} LIMIT ${bind(wanted)}) AS matches
          ORDER BY age ${isShortest ? ", time DESC, id DESC" : ""} LIMIT ${bind(wanted)}`,
      ),
    );
    const last = rows[wanted - 1];
    if (!last || isShortest) return found.concat(rows);
    found.push(...rows.filter(({ oldest }) => Number(oldest) > Number(last.oldest)));
    range = last;
  }
  return found;
}
