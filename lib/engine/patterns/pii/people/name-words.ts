// Words that stand in or beside a name.
import { setOf } from "./words";

/** Whatever is capitalised after one of these is a name. */
export const TITLES = setOf(`
  mr mrs ms miss mx dr prof professor doctor sir dame madam rev reverend herr herrn frau monsieur madame mademoiselle
  mme mlle docteur maître señor señora señorita sr sra srta doña dra signor signore signora sig dott dottor dottoressa
  ssa senhor senhora dhr mevr mevrouw meneer pani shri smt`);

/** These also stand before ordinary words, as in "General Settings". */
export const ROLES = setOf(`
  president senator sen governor gov mayor minister chancellor congressman congresswoman rep ambassador councillor
  judge justice attorney officer detective inspector constable sergeant sgt lieutenant lt captain capt colonel col
  general gen admiral commander coach nurse pastor father fr rabbi imam sheikh bishop pope lord lady king queen prince
  princess uncle aunt auntie grandma grandpa ceo cfo cto chairman chairwoman director secretary
  emperor ayatollah sultan duke duchess`);

/** Nouns for a person that the lexicon lacks, or that say more than its others. */
export const PEOPLE = setOf(`
  patient customer client applicant employee colleague coworker tenant landlord student passenger guest candidate
  borrower defendant plaintiff witness cardholder policyholder beneficiary spokesman spokeswoman spokesperson
  wife husband spouse partner son daughter kid child mother mom mum dad brother sister cousin friend neighbor neighbour
  boss kollege kollegin kunde kundin patientin collègue cliente paciente paziente klant collega`);

export const PARTICLES = setOf(`
  van von der den de del della dello degli di da das dos do du le la ten ter te zu af av bin binti bint ben ibn al el`);

/** After a name, these make it that of a company, a place or a thing. */
export const HEADS = setOf(`
  inc incorporated llc llp ltd limited plc corp corporation co company gmbh ag kg ohg sa sas sarl srl spa bv nv ab oy
  pty group holdings partners associates sons brothers bros industries enterprises ventures capital bank insurance
  financial consulting solutions services systems software technologies technology labs laboratories media studio
  studios records press publishing motors airlines airways foundation trust fund institute university college school
  academy hospital clinic medical health center centre museum gallery library theatre theater stadium arena airport
  station hotel restaurant cafe bakery store market club band orchestra society association council committee
  commission department agency team project award awards prize medal cup trophy festival show act memorial cathedral
  building tower bridge square plaza street st avenue ave road rd boulevard blvd drive highway parkway county city
  township district province valley river creek island islands bay beach falls springs heights mountains canyon harbor
  harbour lake day international global logistics electric energy foods pharma algorithm theorem syndrome disease
  license licence public code cloud server platform edition framework sans serif mono post times journal news hall park
  church garden gardens`);

/** Before a name, these make it that of a place or a thing. */
export const PLACE_LEADS = setOf(`
  north south east west new lake port fort ft mount mt cape saint st ste san santa santo são los las hurricane storm
  hotel place uss`);

/** In Romance languages these come before the name of a street, which is often a person's. */
export const STREET_LEADS = setOf(`
  rue avenue boulevard quai impasse viale piazza piazzale corso vicolo strada calle avenida plaza paseo camino rua praça
  travessa alameda ul ulica`);

export const GRAMMAR = setOf(`
  a an the this that these those my your his her its our their i you he she it we they me him us them who what when
  where why how which and or but if so as at by for from in into of on to with is are was were be been am has have had
  do does did can could would should shall not no yes all any some each hi hello hey dear thanks thank please ok okay
  oh ah yeah yep um uh re fw fwd cc bcc via per vs etc also then there here
  der die das dem des ein eine einen einem einer ich wir sie ihr ihre ihren ihnen mein meine unser unsere er es und
  oder aber mit für bei nach vom zum zur im auf aus ist sind hat haben wie wer wenn bitte danke hallo liebe lieber sehr
  guten vielen viele diese dieser heute
  le la les un une je tu il elle nous vous ils mon ma mes votre vos notre ce cette et ou mais avec pour dans sur par
  est merci bonjour bonsoir salut cher chère veuillez voici selon
  el los las una yo mi su sus este esta con para por en del hola gracias estimado estimada querido querida buenos buenas
  lo gli io mio mia sono ciao grazie gentile caro buongiorno questo questa
  os uma eu meu minha com em olá obrigado obrigada prezado prezada
  het een ik wij mijn uw met voor hoi beste geachte bedankt hej jag jeg`);

/** Words of work and computing that the name lists hold, or that the dictionary lacks. */
export const TECHNICAL_WORDS = setOf(`
  admin alias alpha api app async auth backend beta boolean changelog config cron dev devops
  email enum frontend git http inline inlined int java javascript json lambda linux localhost login logout lorem
  ipsum meta metadata name namespace nan nil node npm null online param plugin python readme regex repo
  runtime schema server sql sudo sync timestamp todo tuple typescript uint unicode unix uri url username use util
  var webhook website workflow xml yaml internet covid`);

/** Verbs of which only a person is the subject. */
export const PERSONAL_VERBS = setOf(`
  asked asks wrote writes replied answered argued commented shouted whispered smiled laughed cried thinks thought felt
  feels loves likes phoned emailed texted spoke speaks talked resigned retired married died lives lived studied graduated
  taught spent scored attended volunteered recalled
  sagte schrieb schreibt fragte wohnt écrit habite dijo escribió vive disse scrive abita zei schreef woont`);

/** Verbs of which a person is the usual subject, or a firm. */
export const VERBS = setOf(`
  said says told tells stated explained explains argues claimed noted mentioned suggested suggests recommended agreed
  agrees admitted announced insisted warned believes believed wants wanted knows knew hopes decided promised complained
  called met joined grew moved worked won played visited signed approved reviewed confirmed presented arrived paid
  ordered bought went came began became left took gave gives made got sent saw led sagt dit dice`);

/** After a name, these show that it is that of a program or a method. */
export const THINGS = setOf(`
  server servers cluster broker topic topics consumer producer job jobs agent build builds pipeline plugin instance node
  database client driver version release config configuration service container image module package library framework
  distance diff algorithm theorem equation distribution filter transform syntax notation license font model api
  depth size length width height value number count`);

export const SURNAME_ENDING =
  /(?:s+on|s+en|dottir|[sc]k[iy]|ska|skaya|[oe]va?|enko|chuk|[oe]vic|vich|wicz|czyk|escu|poulos|akis|idis|shvili|dze|oglu|zadeh|[iy]an|nen|mann?|berg|stein|strom|qvist|gren|lund|meier|meyer|ez|e[lt]{2}i|ini|ucci|eau|ault|moto|mura|yama|kawa|shita)$|^(?:mc|o')/;

/** German writes every noun with a capital. */
export const NOUN_ENDING = /(?:ung|ungen|heit|keit|schaft|tion|tionen|nummer|datum|daten|adresse|ismus|ware|script)$/;
