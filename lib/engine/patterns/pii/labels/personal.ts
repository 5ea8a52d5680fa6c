// Labels of personal data in English, German, French, Spanish, Italian, Portuguese, Dutch, Polish, the Nordic
// languages, Russian and Japanese.
import { anyOf, IS_WORDS, Label } from "./label";
import { Stems } from "./stems";

/** A label that ends in one of these says something about the value, as `phone_type` does. */
const ABOUT = `
  count type kind format length pattern regex mask status verified confirmed enabled required hash price cost model brand
  version (?:created|updated|verified|changed|modified|confirmed)_(?:at|on|date|time) timestamp duration`;
const endingIn = (terms: string) => `${anyOf(`${ABOUT} ${terms}`)}$`;

export const PHONE = new Label({
  stems: new Stems(`
    phon tel tél telef teléf telno telnr tlf tfn tfno mobil mobiel móvil movil telemó telemo cell celular fax faxn handy rufnummer
    durchwahl festnetz portable whats_app msisdn gsm pager caller contact_n komór komor puh puhelin sími simi
    тел моб факс сотов 電話 携帯 連絡先 ファックス ファクス`),
  terms: `
    (?:tele|cell|home|work|mobile|day|other|ip|office|business|contact)?phones?(?:number|num|no|nr)? t[eé]l(?:n[or])?
    *t[eé]l[eé](?:fon|phon|foon)* tlf tfno? mobiles? mobile(?:number|no) mobil(?:nummer|nr)? mobilfunk* mobiel* m[oó]vil
    telem[oó]vel cell cellular celular cellulare (?:tele)?fax(?:nummer|number|n[or])? handy(?:nummer|nr)? *rufnummer durchwahl
    festnetz* portable whatsapp msisdn gsm pager caller_id contact_(?:number|no) kom[oó]rk* *puhelin* puh s[ií]mi
    тел телефон* моб мобильн* сотов* факс *電話* *携帯* *連絡先* *ファックス* *ファクス*`,
  fillers: "at me us home work office main direct primary private privat type voice pref de du le il el o on kom",
  links: `${IS_WORDS} at on unter au al`,
  unless: new RegExp(
    `${endingIn(`(?<!caller_)s?id uuid imei serial sku date time users visits sessions views sales revenue bytes size`)}|\\bi phone|tel aviv`,
  ),
});

/** A mobile may also be a platform, with figures of its own. */
export const MOBILE = new Label({ terms: "^(?:mobile|cell|portable)$" });

/** Words after which a number is often, but not always, a phone's. */
export const CALLING = new Label({
  terms: `
    call(?:ed|ing|back|er)? ring dial(?:l?ed)? reach(?:ed|able)? contact* (?:my|his|her|their|our)_number (?:mon|son|mi|mio|meu)_n[uú]m[eé]ro (?:meine|mijn|mitt)_nummer мой_номер
    text_(?:me|us) text(?:ed)?(?=\\s[^\\s]+\\sat$) ph mob sms hotline *anruf* ruf(?:en?)? erreich*
    kontakt* contatt* contato r?appel(?:er|ez|le)?(?:_moi)? joindre joignable ll[aá]m[ae]* chiama* lig(?:ue|ar?) bel bellen
    bereikbaar *dzwo[nń]* soita *звони*`,
  fillers:
    "at me us him her them back mich uns sie an unter moi nous au le al para op mij ons pod p[aå] mig meg по мне",
  links: "at on unter au al para op på по",
  mustEnd: true,
});

export const BIRTH = new Label({
  stems: new Stems(`
    born birth dob d.o.b bday b-day geb gebur gebo gebdat naissance née_le né_le nee_le é(e) nacim nacid nació nacio nací nasc
    nato_il nata_il urodz ur. födel född fødsel født fodsel fodel fæðing synty cumplea complean anivers verjaar
    рожд родил д.р 生年 誕生 生まれ`),
  terms: `
    born born_(?:in|at)(?:\\s(?!died|and)[^\\s\\d,]+){1,3} birth(?:day|date)?s? dateofbirth d_o_b b_day geburts(?:datum|tag) geb(?:oren|dat|datum)? naissance
    datenaissance n[eé]_e?_le nacimiento fechanacimiento naci(?:d[oa]|[oóí]) cumplea[nñ]os nascita nat[oa]_il compleanno
    nascimento nasc(?:id[oa]|eu|i)? anivers[aá]rio geboorte(?:datum|dag) verjaardag urodz* ur f[öø]delse(?:datum|dag)
    f[öø]d[dt] f[øo]dsels(?:dato|dag) f[æa]e?[ðd]ingardagur syntym[aä](?:aika|p[aä]iv[aä]) syntynyt рождени[яе] родил(?:ся|ась)
    д_р *生年月日* *誕生日*`,
  fillers: ", date datetime on the am le el il em a op den d się w dnia dd mm yyyy iso text",
  links: `${IS_WORDS} on am le el il em op den`,
  unless: new RegExp(endingIn("id place city country name certificate weight rate")),
});

export const DATE_PART = new Label({ terms: "^(?:date|year|month|day)$" });

const SOCIAL_SECURITY_ABROAD = `
  *sozialversicherung* sv_(?:nummer|nr) s[eé]curit[eé]_sociale s[eé]cu seguridad_social seguro_social
  seguran[cç]a_social previdenza_sociale sosiaaliturvatunnus снилс *社会保障番号*`;

export const SSN = new Label({
  stems: new Stems(`
    ssn ssns my_social his_social her_social social_s social.s té_social te_social d_social o_social a_social sozialv soc_sec soc._sec ss# ss_no ss_num sv_nr sv_num sécu sosiaal снилс 社会保障`),
  terms: `ssns? social_security(?:number|no)? soc_sec ss (?:my|his|her)_social(?=\\sis$|$) ${SOCIAL_SECURITY_ABROAD}`,
  links: IS_WORDS,
  unless: new RegExp(endingIn("tax wages amount benefits? rate")),
});

export const NATIONAL_ID = new Label({
  terms: `
    passport(?:number|no)? *reisepass* pass_(?:nummer|nr) passeport pasaporte passaporto passaporte paspoort* paszport*
    passin_numero паспорт* *パスポート* *旅券*
    driv(?:er_s?|ing)_licen[cs]e dl_(?:number|no) *f(?:ü|ue?)hrerschein* permis_de_conduire (?:licencia|permiso|carn[eé]t?)_de_conducir
    patente_di_guida (?:numero_(?:di_)?)patente carta_de_condu[cç][aã]o cnh rijbewijs* praw[oa]_jazdy k[öø]re?kort* førerkort*
    ajokort* водительск* *免許*
    tax(?:payer)?_(?:id(?:entification|entifier)?|number|no|file_number|reference) itin steuer_(?:id|nummer|nr|identifikationsnummer)
    (?:num[eé]ro|identifiant|identificaci[oó]n|identifica[cç][aã]o)_fiscal codice_fiscale contribuinte
    national_(?:id(?:entity|entification|entifier)?|insurance|number|regist(?:er|ration)) nino ni_(?:number|no) nhs_(?:number|no)
    social_insurance (?:identity|id)_card identity_(?:number|document) (?:government|govt?|citizen|resident)_id
    personal_(?:id(?:entity|entification)?_(?:number|code)) aadhaa?r *ausweis(?:nummer|nr)? ahv_(?:nummer|nr)
    (?:carte|pi[eè]ce)_(?:nationale_)?d_identit[eé] (?:documento|c[eé]dula)_(?:nacional_)?de_identidade? c[eé]dula carta_d_identit[aà]
    cart[aã]o_de_cidad[aã]o dni nif cpf curp bsn burgerservicenummer rijksregisternummer identiteitskaart pesel dow[oó]du?_osobist*
    personn(?:umme)?r f[øo]dselsn(?:umme)?r cpr henkil[öo]tunnus hetu kennitala инн *マイナンバー* *個人番号*
    ${SOCIAL_SECURITY_ABROAD}`,
  stems:
    /pas[spaz]|licen|dl.?n|hrersch|condu|patente|cnh|rijbew|jazdy|kort|tax|itin|steuer|fiscal|contribuin|nation|nino|ni.?n[uo]|nhs|so[cz]ia|ident|id.?card|(?:gov\w*|citizen|resident|personal).?id|aadha|ausweis|ahv|c[eé]dula|cidad|dni|nif|cpf|curp|bsn|burgers|rijksr|pesel|osobist|personn|dselsn|cpr|tunnus|hetu|kennit|sv.?n[ur]|s[eé]cu\b|паспорт|водител|инн|снилс|パスポート|旅券|免許|マイナ|個人番号|社会保障/i,
  fillers: "on id card code серия и удостоверение",
  links: IS_WORDS,
  unless: new RegExp(
    endingIn("date expiry expires expiration issued country state class authority url photo scan file"),
  ),
});

export const CARD = new Label({
  terms: `
    (?:credit|debit)?cards?(?:number|num|no)? cc(?:num|number|n)? pan visa master_card amex maestro *karten?(?:nummer|nr)?
    carte cb tarjeta cart[aã]o carta *kaart(?:nummer)? kart[ayę] *kort(?:nummer|et)? *kortin* карт[аыуе] *カード*`,
  fillers: "de di cr[eé]dito? bancaire kredytowej",
  links: IS_WORDS,
  unless: new RegExp(`${endingIn("id")}|${anyOf("sim gift loyalty id sd")} card`),
});

export const IBAN = new Label({ stems: /iban/i, terms: "iban", links: IS_WORDS });

export const NETWORK_ADDRESS = new Label({
  terms: `
    ips? ip_v_[46] addr(?:ess)? host(?:name)? inet dns nameserver gateway peer client remote server ping
    (?:connect(?:ed|ions?)|log_ins?|sign_ins?|requests?|traffic|attempts?)_from`,
  mustEnd: true,
});
