package dataset

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// This file recognises the text formats of R, BUGS and JAGS, which would pass for tables.

// toJSON keeps every digit; jsonlite's default is four decimals.
const toJSON = `jsonlite::write_json(%s, "data.json", auto_unbox = TRUE, digits = NA)`

// firstStatement is the start of the text without its blank lines and comments.
func firstStatement(head []byte) string {
	const enough = 1 << 16
	text := strings.ReplaceAll(string(head[:min(len(head), enough)]), "\r", "\n")
	for {
		text = strings.TrimLeft(text, " \t\n")
		if !strings.HasPrefix(text, "#") && !strings.HasPrefix(text, codeFence) {
			return text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
}

// foreignData refuses data that is written as code, or as a BUGS matrix.
func foreignData(head []byte, file string) error {
	text := firstStatement(head)
	line, _, _ := strings.Cut(text, "\n")
	// The patterns are compiled only for a file that may need them, which keeps the start quick.
	matches := func(hint, pattern string) bool {
		return strings.Contains(line, hint) && regexp.MustCompile(pattern).MatchString(text)
	}
	const name = "[\"'`]?[\\pL.][\\pL\\pN._]*[\"'`]?"
	switch {
	case matches("list", `^(structure\()?list\s*\(\s*`+name+`\s*=`):
		remedy := fmt.Sprintf("in R, convert it with "+toJSON, "dget("+strconv.Quote(file)+")")
		if strings.Contains(text, ".Dim") {
			remedy += ". BUGS fills a matrix by rows and R by columns, so first refill each one: matrix(M, nrow(M), byrow = TRUE)"
		}
		return fmt.Errorf("%s is a list for BUGS or R, not a table; %s", file, remedy)
	case matches("<-", `^`+name+`[ \t]*<-(\s|[\w.]+\(|[-\d.eL:]+[ \t]*(\n|$))`), matches("=", `^`+name+`[ \t]*=\s*(c|structure)\(`):
		return fmt.Errorf("%s looks like R code, as dump writes for JAGS and Stan; in R, convert it with e <- new.env(); source(%q, e); "+toJSON,
			file, file, "as.list(e)")
	case matches("[,", `^(\S+\[\][ \t]+)*[\w.]+\[,+\d`):
		return fmt.Errorf("%s holds a matrix in the rectangular format of BUGS; give each column a plain name, as in Y1 for Y[,1], "+
			"and delete the line END", file)
	}
	return nil
}

// endsRectangle recognises the line END of a BUGS table, whose header is like `x[] y[]`.
func endsRectangle(names []string, fields [][]byte) bool {
	return strings.HasSuffix(names[0], "[]") && string(trimCell(fields[0])) == "END"
}

// codaFile refuses either half of CODA output: the index, with rows of a name and
// its first and last lines, or a chain, with rows of an iteration and a value.
func (s sample) codaFile(file string) error {
	if s.separator != ' ' && s.separator != '\t' || s.agreeing < len(s.rows) {
		return nil
	}
	whole := func(row, cell int) int {
		n, err := strconv.Atoi(s.rows[row].cells[cell])
		if err != nil {
			return -1
		}
		return n
	}
	isIndex, isChain := s.width == 3, s.width == 2 && len(s.rows) > 2
	for i, row := range s.rows {
		isIndex = isIndex && isLabel(row.cells[0]) && whole(i, 2) >= whole(i, 1) &&
			(i == 0 && whole(i, 1) == 1 || i > 0 && whole(i, 1) == whole(i-1, 2)+1)
		isChain = isChain && whole(i, 0) > 0 && isNumber(row.cells[1]) &&
			(i == 0 || whole(i, 0) == whole(0, 0) || whole(i, 0)-whole(i-1, 0) == whole(1, 0)-whole(0, 0))
	}
	if !isIndex && !isChain {
		return nil
	}
	chain, index := file, "CODAindex.txt"
	if isIndex {
		chain, index = "CODAchain1.txt", file
	}
	return fmt.Errorf(`%s looks like CODA output from JAGS or BUGS; in R, convert each chain with `+
		`write.csv(coda::read.coda(%q, %q), "chain1.csv"). If it is a table, add a header row`, file, chain, index)
}
