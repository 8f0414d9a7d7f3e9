package dataset

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// describe shows every column as the user would get it.
func describe(text string) string {
	table, err := Read(iotest.HalfReader(strings.NewReader(text)), "t.csv")
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, c := range table.Columns {
		if c.IsText() {
			cells := make([]string, c.Len())
			for row := range cells {
				cells[row] = c.Text(row)
			}
			parts = append(parts, fmt.Sprintf("%s=%q", c.Name, cells))
		} else if values, err := c.Numbers(); err != nil {
			parts = append(parts, err.Error())
		} else {
			parts = append(parts, fmt.Sprintf("%s=%v", c.Name, values))
		}
	}
	return strings.Join(parts, " ")
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func zipped(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	fmt.Fprint(w, text)
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestOneTableSavedManyWays(t *testing.T) {
	const clean = "y,town,ok\n1.5,Zürich,TRUE\n-1083,Bern,FALSE\n0.25,Zürich,TRUE\n"
	const want = `y=[1.5 -1083 0.25] town=["Zürich" "Bern" "Zürich"] ok=[1 0 1]`
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\ufeff" + clean,
		"UTF-16":              encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t", "\n", "\r\n")),
		"UTF-16, unmarked":    encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":              encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":        encode(t, charmap.Windows1252, clean),
		"one stray byte":      strings.Replace(clean, "ü", "\xfc", 1),
		"decomposed":          strings.Replace(clean, "ü", "u\u0308", 1),
		"gzip":                zipped(t, clean),
		"old Mac":             swap("\n", "\r"),
		"no last line end":    strings.TrimSpace(clean),
		"blank rows":          "\n" + swap("\n", "\n \n,,\n"),
		"padded":              swap(",", " ,\u00a0"),
		"trailing commas":     swap("\n", ",\n"),
		"commas after data":   swap("E\n", "E,\n"),
		"semicolons":          swap(",", ";", ".", ","),
		"pipes":               swap(",", "|"),
		"spaces":              swap(",", "   "),
		"tabs among spaces":   swap("y,", "y\t", ",", " "),
		"tabs in the header":  swap("y,town,ok", "y\ttown ok", ",", "\t"),
		"tabs in the rows":    swap("y,town,ok", "y town ok", ",Z", " \tZ", ",B", " \tB", ",", " "),
		"aligned with tabs":   swap("y,", "y\t\t", "Bern,", "Bern\t\t", ",", "\t"),
		"spaces and a remark": swap(",", " ", "FALSE\n", "FALSE\n# two words\n"),
		"declared":            "sep=;\n" + swap(",", ";"),
		"thousands commas":    swap("-1083", `"-1,083"`),
		"thousands points":    swap(",", ";", ".", ",", "1083", "1.083"),
		"thousands spaces":    swap(",", ";", ".", ",", "1083", "1\u202f083,0"),
		"typography":          swap("-1083", "−１０８３"),
		"exponents":           swap("0.25", "2.5E-01"),
		"yes and no":          swap("TRUE", "Yes", "FALSE", "no"),
		"French Excel":        swap(",", ";", ".", ",", "TRUE", "VRAI", "FALSE", "FAUX"),
		"Polish Excel":        swap(",", ";", ".", ",", "TRUE", "PRAWDA", "FALSE", "FAŁSZ"),
		"title":               "Survey of towns, 2024\n\n" + clean,
		"padded title":        "Survey,,\n" + clean,
		"export details":      "Exported,2024-01-05\nRows,3\n" + clean,
		"group names":         "Measured,,Checked\n" + clean,
		"comments":            "# made by a script\n" + swap("FALSE\n", "FALSE\n# a remark\n"),
		"NumPy header":        "# " + clean,
		"code fence":          "```csv\n" + clean + "```\n",
		"joined files":        swap("FALSE\n", "FALSE\ny,town,ok\n"),
		"all quoted":          strings.TrimSuffix(`"`+swap(",", `", "`, "\n", "\"\n\""), `"`),
		"write.csv":           "\"\",\"y\",\"town\",\"ok\"\n\"1\",1.5,\"Zürich\",TRUE\n\"2\",-1083,\"Bern\",FALSE\n\"3\",0.25,\"Zürich\",TRUE\n",
		"write.table":         "\"y\" \"town\" \"ok\"\n\"1\" 1.5 \"Zürich\" TRUE\n\"2\" -1083 \"Bern\" FALSE\n\"7\" 0.25 \"Zürich\" TRUE\n",
		"pandas":              ",y,town,ok\n0,1.5,Zürich,True\n1,-1083.0,Bern,False\n2,0.25,Zürich,True\n",
		"JSON object":         `{"y": [1.5, "-1083", 25e-2,], /* c */ "town": ["Z\u00fcrich", "Bern", "Zürich"], "ok": [true, false, true]}`,
		"JSON records":        "// c\n" + `[{"y":1.5,"town":"Zürich","ok":true},{"ok":false,"y":-1083,"town":"Bern"},{"y":0.25,"town":"Zürich","ok":true}]`,
		"JSON lines":          `{"y":1.5,"town":"Zürich","ok":true}` + "\n" + `{"y":-1083,"town":"Bern","ok":false} {"y":0.25,"town":"Zürich","ok":true}`,
		"pandas JSON":         `{"y":{"0":1.5,"1":-1083,"2":0.25},"town":{"0":"Zürich","1":"Bern","2":"Zürich"},"ok":{"0":true,"1":false,"2":true}}`,
	} {
		if got := describe(text); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestReadings(t *testing.T) {
	for text, want := range map[string]string{
		"1.5\n2\n\n3e2\n":                          "t=[1.5 2 300]",
		"NA\n2\n":                                  "t=[NaN 2]",
		"[1, 2.5]":                                 "t=[1 2.5]",
		"x\n1,5\n7\n2,25\n":                        "x=[1.5 7 2.25]",
		"x\n1\n\"\"\n3\n":                          "x=[1 NaN 3]",
		"Title\n\"\"\nx\n1\n":                      "x=[1]",
		"x\ty\n5\t1\t2\n9\t3\t4\n":                 "x=[1 3] y=[2 4]",
		"body mass\n3\n4\n":                        "body mass=[3 4]",
		"city\nNew York\nSan Juan\n":               `city=["New York" "San Juan"]`,
		"x\nInf\n-Inf\nNaN\nNA\n.\n1\n":            "x=[+Inf -Inf NaN NaN NaN 1]",
		"x,y\n":                                    "x=[] y=[]",
		"a,b\nu,v\nw,z\n":                          `a=["u" "w"] b=["v" "z"]`,
		"g,x\nA,NA\nB,2\n":                         `g=["A" "B"] x=[NaN 2]`,
		"g,x\nNone,1\nDrug,None\n":                 `g=["None" "Drug"] x=[1 NaN]`,
		"g,x\n#1,1\n#2,2\nb,3\n":                   `g=["#1" "#2" "b"] x=[1 2 3]`,
		"g,x\n\"a \"\"b\"\",\nc\",1\n5\" nail,2\n": `g=["a \"b\",\nc" "5\" nail"] x=[1 2]`,
		"g,x\n\"a \\\"b\\\"\",1\n\"c\\\",2\n":      `g=["a \"b\"" "c\\"] x=[1 2]`,
		"year\tpop births\n1935\t127\t23\n1936\t128\t24\n":  "year=[1935 1936] pop=[127 128] births=[23 24]",
		"a\tb c\n1\t2 3\n4\t5 6\n":                          "a=[1 4] b=[2 5] c=[3 6]",
		"body mass\tx\n1\t3\t4\n2\t5\t6\n":                  "body mass=[3 5] x=[4 6]",
		"g\tx\ty\nNew York\t3\t\nSan Juan\t\t4\n":           `g=["New York" "San Juan"] x=[3 NaN] y=[NaN 4]`,
		"x[] y[]\n1 2\n3 4\nEND\n":                          "x[]=[1 3] y[]=[2 4]",
		"g,x\n" + `"""a \""b\"", c""",3` + "\nd,4\n":        `g=["\"a \\\"b\\\", c\"" "d"] x=[3 4]`,
		"g,x\n" + `"a \"", b",3` + "\nd,4\n":                `g=["a \\\", b" "d"] x=[3 4]`,
		"g,x\n" + `"{""a"":` + "\n" + `""\"",""}",3` + "\n": `g=["{\"a\":\n\"\\\",\"}"] x=[3]`,
		"[id],theta[0]\n1,2\n":                              "[id]=[1] theta[0]=[2]",
		"land,2019,2020\nA,1,2\nB,3,4\n":                    `land=["A" "B"] 2019=[1 3] 2020=[2 4]`,
		"x,y\n1.234,5\n2.345,6\n":                           "x=[1.234 2.345] y=[5 6]",
		"x;y\n1,234;5\n2,345;6\n":                           "x=[1.234 2.345] y=[5 6]",
		"x;y\n1.234;0.5\n2.345;6\n":                         "x=[1.234 2.345] y=[0.5 6]",
		"x;y\n1.234;0,5\n980;6\n":                           "x=[1234 980] y=[0.5 6]",
		"x,y\n\"1,234,567\",1\n\"2,000\",2\n":               "x=[1.234567e+06 2000] y=[1 2]",
		`[{"a":1},{"b":2},{"a":3,"b":null}]`:                "a=[1 NaN 3] b=[NaN 2 NaN]",
		`{"a":[NaN,-Infinity,"Inf"],"e":[],"n":3}`:          "a=[NaN -Inf +Inf] e=[] n=[3]",
	} {
		if got := describe(text); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestDecimalSettlesOnlyWhatIsInDoubt(t *testing.T) {
	for _, c := range []struct{ text, point, comma string }{
		{"x;g\n2.404;A\n980;B\n", "[2.404 980]", "[2404 980]"},
		{"x\ty\n1,234\t0.5\n980\t2\n", "[1234 980]", "[1.234 980]"},
		{"x;y\n1.234;1\n0.5;2\n", "[1.234 0.5]", "[1.234 0.5]"},
		{`{"x": [2.404, "2.404"]}`, "[2.404 2.404]", "[2.404 2404]"},
	} {
		for decimal, want := range map[Decimal]string{DecimalPoint: c.point, DecimalComma: c.comma} {
			table, err := Options{decimal}.Read(strings.NewReader(c.text), "t")
			if err != nil {
				t.Fatal(err)
			}
			if got, err := table.Column("x").Numbers(); fmt.Sprint(got) != want {
				t.Errorf("%q with a decimal %s: got %v, %v; want %s", c.text, decimal, got, err, want)
			}
		}
	}
}

func unrelatedRecords(count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, `{"k%d": 1}`, i)
	}
	return text.String()
}

func TestMessagesNameTheCause(t *testing.T) {
	whole := zipped(t, strings.Repeat("1\n2\n", 1000))
	for text, want := range map[string]string{
		"":                                      "t.csv is empty",
		"1,2\n3,4\n":                            "add a header row",
		"x,y\n1,2\n\n3\n4,5\n":                  "line 4 has 1 cell, but the header has 2",
		"x,y\n1,5,2\n7,5,3\n":                   "line 2 has 3 cells, but the header has 2",
		"x,y\n1,2\n\"3,4\n5,6\n":                "line 3: a quote is opened",
		"g,y\n\"a,2\nb,3\n\"c\",4\n":            "line 2: a quote is opened",
		"x,y\n1,2\n\n3,4O\n5,6\n":               `row 2 (line 4), column "y": "4O" is not a number`,
		"x,y\nkg,cm\n3,4\n5,6\n":                "units",
		"x\n1\n#DIV/0!\n2\n":                    "spreadsheet error",
		"x\n$5\n$6\n$5\n":                       `"$5" is not a number; write plain numbers`,
		"x\n12%\n15%\n":                         `"12%" is not a number`,
		"x\n1\n1e999\n":                         `"1e999" is not a number`,
		"x\n1\nlost\nlost\nlost\n2\n":           `"lost" is not a number`,
		"x\ty\n1,234\t1\n980\t2\n":              "cannot tell whether 1,234 means 1.234 or 1234",
		"x;y\n1.234;1\n980;2\n":                 "cannot tell whether 1.234 means 1.234 or 1234",
		"x;y\n1.5;1\n2,5;2\n3,5;2\n":            "row 1 (line 2), column \"x\": this number has a decimal point",
		"PK\x03\x04....":                        "spreadsheet workbook",
		strings.Repeat("\x00", 100):             "not a text file",
		whole[:len(whole)-9]:                    "unexpected EOF",
		"{\"a\": [1,\n 2 3]}":                   "line 2: not valid JSON: expected a comma or ]",
		`{"a": [1, 2`:                           "found the end of the file",
		`{'a': 1}`:                              "a name in double quotes",
		`{"a": [[1, 2], [3]]}`:                  "a[1] and a[0] differ in length",
		`{"a": [[[[1]]]]}`:                      "nested too deeply",
		`{"a": {"b": 1}}`:                       "is an object",
		`{"a":{"0":1,"1":2},"b":{"1":2,"0":1}}`: "other row keys",
		`[{"a": 1, "a": 2}]`:                    "appears twice",
		`{"columns":["x"],"data":[[1]]}`:        `orient="records"`,
		"N <-\n8\ny <-\nc(1, 2)\n":              "looks like R code",
		"# data\n\"y\"<-c(1,2)\n":               "looks like R code",
		"list(N=3, y=c(1.2, 0.7, 2.1))\n":       "a list for BUGS",
		"list(\n M = structure(.Data = c(1, 2), .Dim = c(1, 2)))\n": "byrow = TRUE",
		"n[] Y[,1] Y[,2]\n1 2 3\nEND\n":                             "rectangular format of BUGS",
		"mu 1 1000\nb[1] 1001 2000\n":                               "CODA output",
		"1001  0.5\n1003  0.7\n1001  2\n1003  3\n":                  "CODA output",
		unrelatedRecords(20_000):                                    "few in common",
		`[[1, 2], [3, 4]]`:                                          "have no names",
		`{"a":` + strings.Repeat("[", 1e6):                          "deeper than the limit",
		strings.Repeat("a,", MaxColumns+1):                          "limit of 250000 columns",
		strings.Repeat("a", 3*MaxRowBytes):                          "longer than the limit",
	} {
		if got := describe(text); !strings.Contains(got, want) {
			t.Errorf("%.40q:\n got %.200s\nwant %s", text, got, want)
		}
	}
}
