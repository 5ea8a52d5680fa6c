// Labels under which something that looks like personal data is not.
import { Label } from "./label";

const DOCUMENTS = `
  ord(?:ers?)? inv(?:oices?)? tickets? sku build serial tracking shipment parcel part item product article model batch lot
  ean(?:_\\d\\d)? gtin(?:_\\d\\d)? upc jan isbn(?:_\\d\\d)? issn *barcodes? bar_code imei iccid sscc asin mpn
  (?:bestell|rechnungs|auftrags|artikel|serien|sendungs|order|factuur|faktura)(?:nummer|nr) bestellung rechnung commande
  facture pedido factura fatura ordine fattura bestelling zam[oó]wieni[ae] faktur[ay] code_barres? c[oó]digo_de_barras
  заказа? артикул штрих_код *注文番号 *商品コード *バーコード`;

const QUANTITIES = `
  amount (?:sub)?total sum price cost balance revenue cents counts? counter quantity qty size bytes length offset
  duration elapsed ms ns nanos(?:econds)? micros(?:econds)? timestamp ts epoch ticks seed nonce hash checksum crc inode
  seq(?:uence)? max min limit score views betrag summe preis montant prix importe precio importo valor bedrag kwota
  belopp сумма *金額`;

/** Orders, goods and their codes. */
export const DOCUMENT = new Label({ terms: DOCUMENTS, fillers: "id code", mustEnd: true });

/** Numbers that a machine gave out or counted. */
export const SERIAL = new Label({
  terms: `${DOCUMENTS} ${QUANTITIES} ids? [gpstu]id [gu]uid pk identifier snowflake cursor etag version revision job run trace span`,
  fillers: "id code str string",
  mustEnd: true,
  // These ids may be the very number.
  unless: /\b(?:card|cc|pan|caller)(?: \w+)? id$/,
});

export const VERSION = new Label({
  terms: `
    *versions? ver v build release revision rev firmware fw driver kernel sdk tag oids? section sec clause chapter table
    figure step annex appendix versi[oó]ne? vers[aã]o versie wersja versjon versio версия *バージョン abschnitt kapitel`,
  fillers: "from of",
  mustEnd: true,
  // A change of version, but also where a connection came from.
  unless: /(?<!version) from$/,
});

/** When something happened. A label of a birth date holds such words too, and is asked first. */
export const EVENT = new Label({
  terms: `
    dates? *datum time(?:stamp)? day (?:creat|updat|modifi|publish|issu|start|end|hir|found|shipp|register|sign|open|clos|join|add|revis|edit|chang|post|fil|approv|deliver|order|releas|establish|expir|access|retriev|generat|record|air|launch|dat)ed
    (?:ship|order|commit|receipt|invoice|hire|start|end|due)date last_(?:login|update) seen period
    release since until due expires? expiry expiration effective valid deadline start end written sent paid built build
    *version copyright fecha data dato p[aä]iv[aä]m[aä][aä]r[aä] дата *日付 *注文日 *作成日 *更新日 *発行日`,
  fillers: "on at in as of from by",
});

export const MESSAGE_ID = new Label({ terms: "message_id content_id in_reply_to cid", mustEnd: true });

/** Codes that are printed in groups, as cards are. */
export const TRACKING = new Label({
  terms: "tracking sendungs(?:nummer|nr) imei iccid ean gtin isbn isni orcid *barcode",
  fillers: "id code",
  mustEnd: true,
});
