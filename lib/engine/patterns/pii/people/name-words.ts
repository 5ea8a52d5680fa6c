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
  princess uncle aunt auntie grandma grandpa ceo cfo cto chairman chairwoman director secretary`);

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
  license licence public code cloud server platform edition framework sans serif mono`);

/** Before a name, these make it that of a place or a thing. */
export const PLACE_LEADS = setOf(`
  north south east west new lake port fort ft mount mt cape saint st ste san santa santo são los las hurricane storm
  hotel rue avenue boulevard place via viale piazza corso calle avenida plaza paseo rua praça ul uss`);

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
  admin alias alpha android api app async auth backend beta boolean changelog chrome config cron dev devops docker
  email enum frontend git github gitlab gmail http int java javascript json lambda linux localhost login logout lorem
  ipsum macos meta metadata min mozilla namespace nan nil node npm null online param plugin python readme regex repo
  runtime schema server sql sudo sync timestamp todo tuple typescript ubuntu uint unicode unix uri url username util
  var webhook website workflow xml yaml internet covid`);

/** Verbs of which a person is the usual subject. */
export const VERBS = setOf(`
  said says say told tells asked asks wrote writes replied replies answered explained explains argued argues claimed
  noted mentioned commented suggested suggests recommended agreed agrees admitted announced insisted warned shouted
  whispered smiled laughed thinks thought believes believed wants wanted feels felt likes loves knows knew hopes
  decided promised complained called phoned emailed spoke speaks talked met joined resigned retired married died lives
  lived studied graduated grew moved worked spent won scored played visited attended signed approved reviewed
  confirmed presented volunteered arrived paid ordered bought went came began
  sagte sagt schrieb schreibt fragte wohnt dit écrit habite dijo dice escribió vive disse scrive abita zei schreef woont`);

export const SURNAME_ENDING =
  /(?:s+on|s+en|dottir|[sc]k[iy]|ska|skaya|[oe]va?|enko|chuk|[oe]vic|vich|wicz|czyk|escu|poulos|akis|idis|shvili|dze|oglu|zadeh|[iy]an|nen|mann?|berg|stein|strom|qvist|gren|lund|meier|meyer|ez|e[lt]{2}i|ini|ucci|eau|ault|moto|mura|yama|kawa|shita)$|^(?:mc|o')/;

/** German writes every noun with a capital. */
export const NOUN_ENDING = /(?:ung|ungen|heit|keit|schaft|tion|tionen|nummer|datum|daten|adresse|ismus|ware|script)$/;
