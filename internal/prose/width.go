package prose

import (
	"strconv"
	"strings"

	"github.com/olekukonko/tablewriter"
)

// Width is the number of terminal columns that text takes.
func Width(text string) int {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return tablewriter.DisplayWidth(text)
		}
	}
	return len(text)
}

// Printable escapes control characters, so that a name from a file cannot
// drive the terminal or break a line.
func Printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if strconv.IsGraphic(r) {
			out.WriteRune(r)
			continue
		}
		quoted := strconv.QuoteRuneToASCII(r)
		out.WriteString(quoted[1 : len(quoted)-1])
	}
	return out.String()
}

// Shorten makes text printable and cuts it to a display width, with an ellipsis.
func Shorten(text string, width int) string {
	text = Printable(text)
	if Width(text) <= width {
		return text
	}
	runes := []rune(text)
	runes = runes[:min(len(runes), max(0, width-1))]
	for len(runes) > 0 && Width(string(runes)) >= width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

// Wrap breaks text at spaces, and starts each later line with indent. A
// no-break space holds, and comes out as a plain one. Width 0 leaves one line.
func Wrap(text string, width int, indent string) []string {
	var lines []string
	for word := range strings.SplitSeq(text, " ") {
		word = strings.ReplaceAll(word, "\u00a0", " ")
		switch last := len(lines) - 1; {
		case last < 0:
			lines = append(lines, word)
		case width == 0 || Width(lines[last]+" "+word) <= width:
			lines[last] += " " + word
		default:
			lines = append(lines, indent+word)
		}
	}
	return lines
}
