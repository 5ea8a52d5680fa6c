import { describe, expect, test } from "vitest";
import { callOf, policyOf, runPost, textResult } from "@/lib/testing/engine";
import { expectRedacted, expectRedactedJson } from "@/lib/testing/marked";

const json = (marked) => expectRedactedJson(marked);
const text = (marked) => expectRedacted(marked);

describe("a list of columns, and rows by position", () => {
  test.each([
    '{"rows":[["Noor",‹64300›],["Emil",‹58100›]],"columns":["name","salary"]}',
    '{"meta":{"rowType":[{"name":"NAME","type":"text"},{"name":"SALARY","type":"fixed"}]},"data":[["Noor","«64300»"]]}',
    '{"manifest":{"schema":{"columns":[{"name":"ssn","position":0},{"name":"team"}]}},"result":{"data_array":[["«301-22-8840»","Ops"]]}}',
    '{"ColumnMetadata":[{"label":"team"},{"label":"salary"}],"Records":[[{"stringValue":"Ops"},{"longValue":‹64300›}]]}',
    '{"schema":{"fields":[{"name":"team"},{"name":"salary"}]},"rows":[{"f":[{"v":"Ops"},{"v":"«64300»"}]},{"f":[{"v":"Ops"},{"v":null}]}]}',
    '{"columns":["name","salary"],"index":[0,1],"data":[["Noor",‹64300›],["Emil",‹58100›]]}',
    '{"columns":["n.name","n.salary"],"data":[{"row":["Noor",‹64300›],"meta":[null,null]}]}',
    '{"schema":{"fields":[{"name":"name"},{"name":"salary"}]},"data":{"values":[["Noor","Emil","Ada"],[‹64300›,‹58100›,‹70900›]]}}',
    '{"headers":[{"name":"salary"}],"rows":[{"metricValues":[{"value":"«64300»"}]}]}',
    '{"names":["team","salary"],"types":["String","UInt32"],"data":[["Ops",‹64300›]]}',
    '{"tables":[{"columns":["team","salary"],"rows":[["Ops",‹64300›]]},{"columns":["item","price"],"rows":[["Desk",41900]]}]}',
    '{"tables":[{"columns":["team","salary"],"rows":[]},{"columns":["item","price"],"rows":[["Desk",41900]]}]}',
    '{"dimensionHeaders":[{"name":"team"}],"metricHeaders":[{"name":"salary"}],"rows":[{"dimensionValues":[{"value":"Ops"}],"metricValues":[{"value":"«64300»"}]}]}',
    '[[["Ops",‹64300›]],[{"name":"team"},{"name":"salary"}]]',
    '[["team","salary"],[["Ops",‹64300›],["Legal",‹58100›]]]',
    '{"keys":["team","salary"],"_fields":["Ops",‹64300›]}',
    '{"schema":"team STRING, salary DECIMAL(9,2)","data":[["Ops",‹64300›]]}',
    '{"columns":["who","salary"],"data":{"values":[["Noor","Emil"],[‹64300›,‹58100›]]}}',
    '{"fields":[{"name":"who"},{"name":"salary"}],"values":["Noor",‹64300›,"Emil",‹58100›]}',
    '{"columns":["salary"],"rows":[‹64300›,‹58100›]}',
    '{"columns":["salary","team","note"],"rows":[[‹64300›,"Ops"],[‹58100›]]}',
    '{"columns":["team","salary"],"rows":["Ops,«64300»","Legal,«58100»"]}',
    '{"columns":["team","salary"],"rows":[{"c0":"Ops","c1":‹64300›}]}',
    '{"description":[["team",25,null],["salary",23,null]],"rows":[["Ops",‹64300›]]}',
    '{"columns":["team","salary"],"row":["Ops",‹7›],"limit":7}',
    '{"detailColumns":["TEAM","Person__c.Salary__c"],"factMap":{"T":{"rows":[{"dataCells":[{"label":"Ops","value":"Ops"},{"label":"«$64,300.00»","value":{"amount":‹64300›,"currency":"USD"}}]}]}}}',
  ])("%s", json);

  test.each([
    [['{"columns":["team","salary"]}', '[["Ops",‹64300›]]']],
    [['["team","salary"]', '["Ops",‹64300›]', '["Legal",‹58100›]']],
    [["team,salary", "Ops,«64300»\nLegal,«58100»"]],
    [['{"columns":["team","salary"]}', "Ops\t«64300»\n"]],
  ])("in blocks of their own: %j", text);

  test("rows without headings go by the query that asked for them", () => {
    const input = { query: "SELECT e.name, e.salary AS pay, coalesce(a, b) FROM people e" };
    const { result } = policyOf([{ pattern: "pii_field_redaction" }]).runPost(
      callOf({ input }),
      textResult("[('Noor', 64300, 9001), ('Emil', 58100, 9002)]"),
    );
    expect(result).toEqual(textResult("[('Noor', [REDACTED], 9001), ('Emil', [REDACTED], 9002)]"));
  });
});

test.each([
  '[["Pay run"],["Printed","today"],[],["Who","Salary (EUR)","Team"],["Noor","«64.300»","Ops"],["Emil"],["Ada",‹70900›,"Legal"]]',
  '{"Rows":[{"Data":[{"VarCharValue":"team"},{"VarCharValue":"ssn"}]},{"Data":[{"VarCharValue":"Ops"},{"VarCharValue":"«301-22-8840»"}]}]}',
  '{"rowData":[{"values":[{"formattedValue":"Salary"},{"formattedValue":"Team"}]},{"values":[{"effectiveValue":{"numberValue":‹64300›},"formattedValue":"«64,300»"},{"formattedValue":"Ops"}]}]}',
  '[{"id":"r1","table_row":{"cells":[[{"plain_text":"Team"}],[{"plain_text":"Salary"}]]}},{"id":"r2","table_row":{"cells":[[{"plain_text":"Ops"}],[{"type":"text","plain_text":"«64300»"}]]}}]',
  '[{"kind":"head","cells":[{"value":"Team"},{"value":"Salary"}]},{"kind":"part","rows":[{"cells":[{"value":"Ops"},{"value":"«64300»"}]}]}]',
  '[["Who","Noor","Emil"],["Salary",‹64300›,‹58100›],["Team","Ops","Legal"]]',
  '[{"A":"Who","B":"Salary"},{"A":"Noor","B":‹64300›}]',
  '{"A1":"Who","B1":"Salary","A2":"Noor","B2":‹64300›}',
  '[{"row":1,"col":1,"value":"Salary"},{"row":1,"col":2,"value":"Team"},{"row":2,"col":1,"value":‹64300›},{"row":2,"col":2,"value":"Ops"}]',
])("a grid with its headings among its rows: %s", json);

test.each([
  '[{"Key":"ssn","Value":"«301-22-8840»"},{"Key":"team","Value":"Ops"}]',
  '{"Name":"/people/noor/salary","Type":"String","Value":"«64300»","Version":1204}',
  '{"title":"Salary","value":"«64300»","short":true}',
  '{"key":"employee.salary","value":{"intValue":‹64300›}}',
  '{"field":"salary","fromString":"«58100»","toString":"«64300»","id":90112}',
  '{"op":"replace","path":"/salary","value":‹64300›}',
  '{"question":"Date of birth?","answer":"«2 May 1979»"}',
  '{"id":"num7","column":{"title":"Salary"},"text":"«64300»"}',
  '{"code":{"text":"Salary"},"valueQuantity":{"value":‹64300›,"unit":"EUR"}}',
  '{"label":"Salary","yearly":‹64300›,"position":1200}',
  '{"type":{"coding":[{"display":"Social Security Number"}]},"value":"«301-22-8840»"}',
  '[{"role":"text","name":"Salary"},{"role":"text","name":"«64300»"},{"role":"text","name":"Ops"}]',
  '{"type":"ssn","mentionText":"«301-22-8840»","confidence":0.912}',
  '{"question":"What is your SSN?","answer":"«301-22-8840»"}',
  '[[0,"ssn"],"«301-22-8840»"]',
  '[{"setId":"0-1","name":"ssn","value":"«301-22-8840»"},{"setId":"0-1","name":"team","value":"Ops"}]',
  '{"meta_key":"bank_account","meta_value":"«55011873»"}',
  '["team","Ops","salary","«64300»"]',
])("a name with its value in a sibling: %s", json);

test.each([
  '{"fields":{"cf_31":‹64300›,"cf_32":"Ops"},"names":{"cf_31":"Salary","cf_32":"Team"}}',
  '{"definitions":[{"id":881,"title":"SSN"},{"id":882,"title":"Team"}],"ticket":{"id":881,"custom":[{"id":881,"value":"«301-22-8840»"},{"id":882,"value":"Ops"}]}}',
  '{"columns":[{"id":71,"title":"Team"},{"id":72,"title":"Salary"}],"rows":[{"id":72,"cells":[{"columnId":72,"value":‹64300›,"displayValue":"«64,300»"}]}]}',
  '{"form":{"fields":[{"id":"Xy9","title":"Salary"}]},"answers":[{"field":{"id":"Xy9","type":"number"},"number":‹64300›}]}',
  '{"fields":[{"id":"fldQ2aZk","name":"Salary"}],"records":[{"id":"rec1","cells":{"fldQ2aZk":‹64300›}}]}',
  '{"items":[{"title":"Salary","question":{"questionId":"1a"}}],"answers":{"1a":{"texts":[{"value":"«64300»"}]}}}',
  '{"schema":{"q7":{"label":"Salary"}},"answers":{"q7":"«64300»","q8":"Ops"}}',
])("a map from ids to names: %s", json);

test.each([
  "Salary (USD)",
  "Salary [€]",
  "salary_usd",
  "salaryEur",
  "Salary in GBP",
  "Salary/yr",
  "Salary per year (gross)",
  "Salary 2026",
  "Salary*",
  "Salary__c",
  "hr__Salary__c",
  "salary.1",
  "salary.keyword",
  "salary[0]",
  "MAX(salary)",
  "SSN #",
  "Bank Account No.",
  "Date of Birth (DD/MM/YYYY)",
  "@ssn",
])("a heading with a unit or a suffix: %s", (heading) => {
  json(`{"${heading}":‹64300›}`);
  text(`who\t${heading}\nNoor\t«64300»`);
});

test.each([
  '{"salary_band":"B2","base_salary":1,"ssn_last4":"8840","salary_review_date":"2026-01-01","count(salary)":4100}',
  '{"table":"people","columns":[{"name":"id","type":"int"},{"name":"salary","type":"numeric","length":1024}],"row_count":4100}',
  '{"type":"object","properties":{"salary":{"type":"number","description":"Yearly"}},"required":["name","salary"],"enum":["a","b"]}',
  '{"columns":{"salary":"numeric","team":"text"}}',
  '{"rows":[["id","int","NO"],["salary","decimal(9,2)","YES"],["team","varchar(200)","YES"]]}',
  '{"fields":["team","salary"],"records":[{"team":"Ops","salary":"«64300»","data":["a1","b2"]},{"team":"Legal","tags":["x","y"]}]}',
  '[{"title":"Pay","tags":["salary","hr"]},{"title":"Desks","tags":["office","2000s"]}]',
  '[{"name":"salary","color":"f29513","sha":"3f9a2c1b77"}]',
  '{"files":[{"name":"salary","size":40960,"modified":"2026-03-01"}],"type":"Salary"}',
])("what only describes or mentions a field stays: %s", json);

describe("values that cannot be located", () => {
  const LOST = [
    "Who Team Salary\nNoor el Amin Field Ops 64300\nEmil Brandt Legal 58100",
    "Who\nSalary\nTeam\nNoor\n64300\nOps",
    '- row "Who Salary Team"\n- row "Noor 64300 Ops"',
    "who salary team\nNoor el Amin high Ops\nEmil low Legal",
    "id      who     salary  team    town\n1       Noor el Amin    64300   Field Ops",
    "who~salary~team\nNoor~64300~Ops",
    '{"columns":["who","salary"],"rows":[[1,"Noor",64300]]}',
    '{"columns":["who","salary"],"data":"Noor 64300 Emil 58100"}',
  ];

  test.each(LOST)("the trace says so: %j", (output) => {
    const { refusal, traces } = runPost("pii_field_redaction", output);
    expect(refusal).toBeUndefined();
    expect(traces[0].reason).toContain('data under "salary", but the values could not be located');
  });

  test.each(LOST)("`deny` withholds %j", (output) => {
    expect(runPost("pii_field_redaction", output, { unlocated: "deny" }).refusal.reason).toContain('"salary"');
  });

  test("structured content is judged as its text is", () => {
    const result = { content: [], structuredContent: { columns: ["who", "salary"], rows: [[1, "Noor", 64300]] } };
    expect(runPost("pii_field_redaction", result).traces[0].unlocated).toEqual(["salary"]);
  });

  test.each([
    "Salary report\nPrinted on 2026-03-01",
    "Salary bands\n\nThe review of 2026 covers 4100 people.",
    "Salary overview 2026\nwho,salary\nNoor,«64300»\nEmil,«58100»",
    "salary.csv\nteams.csv\nreport-20260301.pdf",
    "def pay(salary):\n    return 1200",
    "who,salary\n",
    "a1b2c3d Add salary export\n0a1b2c3 Release 1.2.0",
    " src/salary | 12 ++--\n src/teams.ts |  4 +-",
    "GET /people?fields=who,ssn,salary&limit=500 200\nGET /people/salary 200 9ms",
    "NAME     READY   STATUS    AGE\nsalary   1/1     Running   12d\nweb      1/1     Running   3d",
  ])("nothing is lost in %j", text);
});
