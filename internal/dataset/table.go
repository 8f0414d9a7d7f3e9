package dataset

import (
	"fmt"
	"sort"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Table is one file: the columns of a CSV or of JSON records, or the variables of a JSON object.
type Table struct {
	Name    string
	Columns []*Column // in the file's order, without a column of row names
	Rows    int       // 0 for a JSON object, whose variables each have their own shape
	Skipped int       // in a stream, the rows that came before these
	// Headerless marks a bare list of numbers. Its one column is named after the file.
	Headerless bool
	Notes      []string  // choices made in reading that the user should hear of
	Comments   []Comment // the first lines that start with #

	decimal   Decimal
	isObject  bool
	separator byte
	evidence  [2]bool // by mark: some cell surely uses it as its decimal mark
	jumps     []lineJump
}

// Comment is the start of a line of delimited text, without its #.
type Comment struct {
	Row  int // how many rows come before it
	Text string
}

// addComment keeps enough for the settings of a thousand runs of Stan, joined end to end.
func (t *Table) addComment(text []byte) {
	const most, longest = 100_000, 80
	if len(t.Comments) < most {
		t.Comments = append(t.Comments, Comment{t.Skipped + t.Rows, strings.Trim(string(text[:min(len(text), longest)]), "# \t")})
	}
}

// lineJump records a row that is not on the line after the row before it.
type lineJump struct{ row, line int }

// Column returns the first column with exactly this name, or nil.
func (t *Table) Column(name string) *Column {
	for _, c := range t.Columns {
		if c.Name == name {
			return c
		}
	}
	return nil
}

// Locate words the place of a row, counted from 0: `kids.csv, row 12 (line 13)`.
func (t *Table) Locate(row int) string {
	after := sort.Search(len(t.jumps), func(i int) bool { return t.jumps[i].row > row })
	if after > 0 {
		jump := t.jumps[after-1]
		if line := jump.line + row - jump.row; line != t.Skipped+row+1 {
			return fmt.Sprintf("%s, row %d (line %d)", t.Name, t.Skipped+row+1, line)
		}
	}
	return fmt.Sprintf("%s, row %d", t.Name, t.Skipped+row+1)
}

func (t *Table) recordLine(line int) {
	if n := len(t.jumps); n == 0 || t.jumps[n-1].line+t.Rows-t.jumps[n-1].row != line {
		t.jumps = append(t.jumps, lineJump{t.Rows, line})
	}
}

func (t *Table) addColumn(name string) (*Column, error) {
	if len(t.Columns) >= MaxColumns {
		return nil, tooManyColumns(t.Name)
	}
	c := &Column{Name: name, table: t}
	t.Columns = append(t.Columns, c)
	return c, nil
}

func tooManyColumns(name string) error {
	return fmt.Errorf("%s has more than the limit of %d columns; put each variable in a column and each case in a row",
		name, MaxColumns)
}

func tooManyCells(name string) error {
	return fmt.Errorf("%s has more than the limit of %d values; keep only the rows and columns that you need",
		name, MaxCells)
}

// cleanText makes one spelling of a name or label that files store in several.
func cleanText(s string) (text string, guessed bool) {
	text, guessed = toUTF8(s)
	return norm.NFC.String(text), guessed
}

// LooseName is a name without its case, spaces and punctuation, for matching.
func LooseName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}

// quote shows a user's text in a message: short, and with no control characters.
func quote(text string) string {
	const longest = 40
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "..."
	}
	return fmt.Sprintf("%q", text)
}
