import { test } from "vitest";
import { expectRedacted } from "@/lib/testing/marked";

const check = (marked) => expectRedacted(marked);

test.each([
  "Pay run, March\n\nwho,team,salary\nNoor,Ops,«64300»\n\nEmil,Legal,«58100»\n\nitem,price,stock\nDesk,41900,1200",
  "Pay run,,\nwho,salary,team\nNoor,«64300»,Ops",
  "sep=;\r\nWho;Salary (EUR);Team\r\nNoor;«64.300,00»;Ops\r\n",
  'who,note,salary\nNoor,6" desk,«64300»\nEmil,"two\nlines",«58100»',
  "who,url,salary,team\nNoor,https://x.example/?a=1%2C2,«64300»,Ops",
  "who,Noor,Emil\nsalary,«64300»,«58100»\nteam,Ops,Legal",
  "date,kind,amount\n2026-03-01,Salary,«5350»\n2026-03-02,Rent,1400",
  " who  | salary \n------+--------\n Noor |  «64300»\n Emil |       \n Ada  |  «70900»\n(3 rows)",
  "-[ RECORD 1 ]---\nwho    | Noor\nsalary | «64300»\nteam   | Ops\n-[ RECORD 2 ]---\nwho    | Emil\nsalary | «58100»",
  "-[ RECORD 1 ]---\nssn  | «301-22-8840»\nteam | Ops",
  "+--------+\n| salary |\n+--------+\n|  «64300» |\n|  «58100» |\n+--------+\n2 rows in set (0.001 sec)",
  "+------+--------+\n| who  | salary |\n+======+========+\n| Noor | «64300»  |\n+------+--------+\n| Emil | «58100»  |\n+------+--------+",
  "┌──────┬────────┐\n│ who  ┆ salary │\n│ ---  ┆ ---    │\n│ str  ┆ i64    │\n╞══════╪════════╡\n│ Noor ┆ «64300»  │\n└──────┴────────┘",
  "who:salary:team\nNoor:«64300»:Ops",
  "who,salary,team\rNoor,«64300»,Ops\r",
  "A1: Salary\nB1: Team\nA2: «64300»\nB2: Ops",
  "0    «64300»\n1    «58100»\nName: salary, dtype: int64",
  "||Who||Salary||\n|Noor|«64300»|",
  "Who & Salary & Team \\\\\n\\hline\nNoor & «64300» & Ops \\\\",
  "Who          SSN         Salary\n---          ---         ------\nNoor el Amin «301-22-8840»  «64300»",
  "WHO    NOTE    SALARY   TEAM\nNoor           «64300»    Ops\nEmil   new     «58100»    Legal",
  "who ssn salary\nNoor «301-22-8840» «64300»\nEmil «302-23-8841» «58100»",
  "   who salary\n1 Noor  «64300»\n2 Emil  «58100»",
  "| **Who** | **Salary** |\n|:--|--:|\n| Noor | «$64,300» |",
  "| Field | Before | After |\n|---|---|---|\n| Salary | «58100» | «64300» |\n| Team | Ops | Legal |",
  "## Salary\n\n«$64,300»\n\n## Team\n\nOps",
  "*Salary*\n«64300»\n*Team*\nOps",
])("a table: %j", check);

test.each([
  "who,diagnosis,team\nNoor,«asthma»,Ops\nEmil,«gout»,Legal",
  "| Field | Value |\n|---|---|\n| Who | Noor |\n| Diagnosis | «asthma» |\n| Team | Ops |",
  " diagnosis \n-----------\n «asthma»\n «gout»\n(2 rows)",
  '1) "diagnosis"\n2) "«asthma»"\n3) "team"\n4) "Ops"',
  "<dl><dt>Diagnosis</dt><dd>«asthma»</dd><dt>Team</dt><dd>Ops</dd></dl>",
  "<table><tr><th>Diagnosis</th><td>«asthma»</td></tr><tr><th>Team</th><td>Ops</td></tr></table>",
  "[('who', 'Noor'), ('diagnosis', '«asthma»'), ('team', 'Ops')]",
  "OrderedDict([('diagnosis', '«asthma»'), ('team', 'Ops')])",
  "[('diagnosis', '«asthma»'), ('«team»', 'Ops')]",
  '{"values":[["Visits"],["Who","Diagnosis"],["Noor","«asthma»"]]}',
  "DIAGNOSIS=«mild asthma»\nTEAM=Ops",
])("a value that is a word: %j", (marked) => expectRedacted(marked, { fields: ["diagnosis"] }));

test.each([
  "INSERT INTO `people` (`who`,`salary`,`team`) VALUES ('O''Neil, Jo',«64300»,'Ops'),\n('E\\'mil',«58100»,now());",
  "insert into hr.people(who, ssn)\nvalues (concat('a', 'b'), N'«301-22-8840»');",
  "CREATE TABLE people (\n  id int,\n  salary numeric(9,2),\n  team text,\n  PRIMARY KEY (id)\n);\nINSERT INTO people VALUES(1001,«64300»,'Ops');\nINSERT INTO desks VALUES(1,41900,'x');",
  "UPDATE people SET salary = «64300», team = 'Ops' WHERE id = 1001;",
  "UPDATE people SET \"ssn\"='«301-22-8840»',salary=«64300» WHERE id=1001",
  "UPDATE people SET salary = «64300» WHERE id = 1001;",
  "UPDATE people SET (team, salary) = ('Ops', «64300») WHERE id = 1001",
  "COPY public.people (id, salary, team) FROM stdin;\n1001\t«64300»\tOps\n1002\t\\N\tLegal\n\\.\n\nCOPY desks (id, price) FROM stdin;\n1\t41900\n\\.",
  "[SQL: INSERT INTO people (who, salary) VALUES (?, ?)]\n[parameters: ('Noor', «64300»)]",
  "INSERT INTO people (who, salary) VALUES ($1, $2)",
  "INSERT [dbo].[our people] ([Who], [Salary]) VALUES (N'Noor', «CAST(64300 AS Decimal(9, 2))»)",
  "INSERT INTO people (salary, team) SELECT «64300», 'Ops';",
  "DETAIL:  Key (team, ssn)=(Ops, «301-22-8840») already exists.",
  "SELECT id FROM people WHERE ssn IN ('«301-22-8840»') AND team = 'Ops'",
  "UPDATE people SET salary = $1, ssn = ? WHERE id = $2",
  "SELECT who, salary FROM people;\n[('Noor', «64300»)]",
])("SQL: %j", check);

test.each([
  "{'columns': ['who', 'salary'], 'rows': [('Noor', «Decimal('64300.00')»), ('Emil', None)]}",
  "Columns: ['who', 'date_of_birth']\nRows: [('Noor', «datetime.date(1979, 5, 2)»)]",
  "[('who', 'salary'), (\"O'Neil\", «64300»), ('Emil', «58100»)]",
  "[{'name': 'salary', 'value': «64300»}, {'name': 'team', 'value': 'Ops'}]",
  "[Attribute(name='ssn', value='«301-22-8840»'), Attribute(name='team', value='Ops')]",
  "{b'ssn': b'«301-22-8840»', b'team': b'Ops'}",
  "[ { key: 'salary', value: «64300» }, { key: 'team', value: 'Ops' } ]",
  "array([('Noor', «64300»)], dtype=[('who', '<U4'), ('salary', '<i8')])",
  "(['who', 'salary'], [('Noor', «64300»)])",
  "Map(2) { 'salary' => '«64300»', 'team' => 'Ops' }",
  '{:salary=>«64300», :team=>"Ops"}',
  "Array\n(\n    [salary] => «64300»\n    [team] => Ops\n)",
  '["ssn"]=>\n  string(11) "«301-22-8840»"\n  ["team"]=>\n  string(3) "Ops"',
  "{Who:Noor Salary:«64300» Team:Ops}",
  "Person{who='Noor', salary=«64300», team='Ops'}",
  '[TextContent(type=\'text\', text=\'{"columns":["salary","team"],"rows":[[‹64300›,"Ops"]]}\')]',
  '1# "salary" => "«64300»"\n2# "team" => "Ops"',
])("what a language prints: %j", check);

test.each([
  'env:\n- name: TEAM\n  value: Ops\n- value: "«301-22-8840»"\n  name: SSN\n',
  "columns:\n  - who\n  - salary\nrows:\n  - - Noor\n    - «64300»\n  - [Emil, «58100»]\n",
  "columns: [who, salary]\nrows:\n  - [Noor, «64300»]\n",
  "Name  : salary\nValue : «64300»\n\nName  : team\nValue : Ops",
  "- **Field:** Salary\n  **Value:** «64300»",
  "names:\n  f1: Salary\nvalues:\n  f1: «64300»\n  f2: Ops",
  "changed field=salary value=«64300» by=emil",
  "Salary (USD): «64300»\nTeam: Ops",
  "Salary ........ «64300»",
  "Salary was raised from «58100» to «64300». Team: Ops",
  'HSET p:1 ssn "«301-22-8840»" team Ops',
  "Salary\n: «64300»\n\nTeam\n: Ops",
  "Salary - «64300»",
  "salary=«64,300» team=Ops",
  "dn: uid=noor\nssn:: «MzAxLTIyLTg4NDA=»\nou: Ops",
  'Content-Disposition: form-data; name="ssn"\r\n\r\n«301-22-8840»\r\n--edge',
])("lines and outlines: %j", check);

test.each([
  "<fields><field><name>Salary</name><value>«64300»</value></field><field><name>Team</name><value>Ops</value></field></fields>",
  '<a:Attribute Name="ssn"><a:AttributeValue type="string">«301-22-8840»</a:AttributeValue></a:Attribute>',
  '<entry value="«64300»" key="salary"/><entry value="Ops" key="team"/>',
  "<dict><key>salary</key><integer>«64300»</integer><key>team</key><string>Ops</string></dict>",
  "<r><columns><c>team</c><c>salary</c></columns><rows><row><v>Ops</v><v>«64300»</v></row><row><v>Legal</v><v>«58100»</v></row></rows></r>",
  '<Sheet><Row><Cell><Data t="s">Team</Data></Cell><Cell><Data t="s">Salary</Data></Cell></Row><Row><Cell><Data t="s">Ops</Data></Cell><Cell><Data t="n">«64300»</Data></Cell></Row></Sheet>',
  '<div class="k">Salary</div>\n<div class="v"><span>«$64,300»</span></div><div>Team</div><div>Ops</div>',
  '<label for="a">SSN</label><input id="a" value="«301-22-8840»"><label>Team</label><input value="Ops">',
  '<table><tr><th colspan="3">Pay run<tr><th>Team<th>Who<th>Salary&nbsp;(USD)<tr><td rowspan="2">Ops<td>Noor<td><b>«64300»</b><tr><td>Emil<td>«58100»</table>',
  "<t><tr><tc><p><t>Team</t></p></tc><tc><p><t>Salary</t></p></tc></tr><tr><tc><p><t>Ops</t></p></tc><tc><p><t>«64300»</t></p></tc></tr></t>",
  "<table><tr><th>Team</th><th>Salary</th></tr></table><table><tr><td>Ops</td><td>«64300»</td></tr></table>",
  "<ssn><![CDATA[«301-22-8840»]]></ssn>",
])("markup: %j", check);

test.each([
  '- textbox "Salary (USD)" [active] [ref=e5]: "«64300»"\n- textbox "Team" [ref=e6]: Ops',
  '- \'textbox "SSN:" [ref=e2]\': «301-22-8840»\n- button "Save"',
  '- textbox "SSN" [ref=e2]:\n  - /placeholder: nine digits\n  - text: «301-22-8840»\n- text: Team',
  '- textbox "SSN" [ref=e2]\n- textbox "Team" [ref=e3]: Ops',
  "- term [ref=e1]: Salary\n- definition [ref=e2]: «$64,300»\n- term: Team\n- definition: Ops",
  '- generic [ref=e1]:\n  - generic [ref=e2]: Salary\n  - generic [ref=e3]: "«64300»"\n- paragraph: Ops',
  '- table:\n  - rowgroup:\n    - row "Note Salary Team":\n      - cell "Note"\n      - cell "Salary"\n      - cell "Team"\n    - row "«64300» Ops":\n      - cell [ref=e8]\n      - cell "«64300»" [ref=e9]:\n        - link "«64300»"\n      - cell "Ops"',
  '- table:\n  - row "Salary «64300»":\n    - rowheader "Salary"\n    - cell "«64300»"\n  - row "Team Ops":\n    - rowheader "Team"\n    - cell "Ops"',
  'uid=1_4 textbox "SSN" focusable value="«301-22-8840»"\nuid=1_5 StaticText "Salary"\nuid=1_6 StaticText "«64300»"\nuid=1_7 StaticText "Ops"',
])("an accessibility snapshot: %j", check);

test.each([
  'pay = row.get("salary", 0)\nframe[["who", "salary"]].head(1000)\nshow("salary", total)',
  'COLUMNS = ["who", "salary"]\nresize(1200, 800)',
  "function pay(who, salary) {\n  return send(1200, 800);\n}",
  'use(group("ssn"))\nconst a = load(need("./a100"));\nfor (k, v) in [(self, p1000)]',
  'COLUMNS = ["who", "salary"]\nSIZES = [1200, 800, 600]',
  "std::salary::value and a.salary >= 1000",
  "Field   Type           Null\nid      int            NO\nsalary  decimal(9,2)   YES\nteam    varchar(200)   YES",
])("source code and definitions stay: %j", check);
