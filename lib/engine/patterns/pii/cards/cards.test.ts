import { expect, test } from "vitest";
import { runPost } from "@/lib/testing/engine";

const isWithheld = (text) => runPost("credit_card_blocking", text).refusal !== undefined;
const rows = (count, row) => Array.from({ length: count }, (_, index) => row(index)).join("\n");

test.each([
  '{"id":"4012 8888 8888 1881"}',
  '{"order_id":"4012-8888-8888-1881"}',
  '{"note":"4012888888881881"}',
  '{"reference":"4012888888881881"}',
  '{"card_id":"4012888888881881"}',
  '{"order":"Customer read out 4012888888881881 on the phone"}',
  '{"order":{"payment":"4012888888881881"}}',
  "Thanks for your order. 4012888888881881",
  "Oda,order,4012888888881881,12/29",
  "4012 8888 8888 1881 5105 1051 0510 5100",
  "4012 8888 8888 1881 12 29 123",
  "4012  8888  8888  1881",
  "Kreditkartennummer: 40128888 88881881",
  "card 620000000000000005",
  ";4012888888881881=2912101?",
  "Oda -4012888888881881",
  "Please take it from 40128888 88881881 today",
  "For my order: 4012888888881881, exp 12/29",
  "GET /pay?n=4012888888881881&x=1",
  `card numbers\n${rows(9, (index) => `401288888888188${index + 1}`)}`,
])("withholds %j", (text) => expect(isWithheld(text)).toBe(true));

test.each([
  '{"order_id":"4012888888881881","userId":5105105105105100,"bytes":4012888888881881}',
  "sku,gtin\nA1,4012888888881881\n",
  "Tracking number: 4012 8888 8888 1881",
  "scanned 4006381333603",
  "PL61 1090 4012 8888 8888 1881 2874",
  "run 40128888_88881881, shard 7_4012888888881881",
  "  812 root   20   0 4012888 888881 881 S  0.3",
  "/dev/vda1  40128888 88881881  31% /",
  "0000120 1d08 0000 0012 000f 4012 8888 8888 1881",
  "1204 4012 8888 8888 1881 7310 9921 1180",
  rows(8, (index) => `4012 8888 8888 188${index}`),
  rows(8, (index) => `deleted 401288888888188${index}`),
  rows(8, (index) => `blocks 40128888 8888188${index} ok`),
  "<@620000000000000005> joined, see 620000000000000005",
  "x = -4012888888881881; y = 4012888888881881n",
])("lets %j through", (text) => expect(isWithheld(text)).toBe(false));
