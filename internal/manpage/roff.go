package manpage

import (
	"fmt"
	"strings"
	"unicode"
)

// roff builds the source of a manual page from plain text.
type roff struct{ strings.Builder }

func (r *roff) section(title string) { fmt.Fprintf(r, ".SH %s\n", title) }

// line escapes what roff would obey or prettify, so that an example can be pasted into a shell.
func (r *roff) line(text string) {
	const plain = `\-'` + "`" + `^~"`
	escapes := [len(plain)]string{`\e`, `\-`, `\(aq`, `\(ga`, `\(ha`, `\(ti`, `\(dq`}
	if strings.HasPrefix(text, ".") {
		r.WriteString(`\&`)
	}
	for _, c := range text {
		switch i := strings.IndexRune(plain, c); {
		case i >= 0:
			r.WriteString(escapes[i])
		case c > unicode.MaxASCII:
			fmt.Fprintf(r, `\[u%04X]`, c)
		default:
			r.WriteRune(c)
		}
	}
	r.WriteByte('\n')
}

func (r *roff) verbatim(text string) {
	r.WriteString(".nf\n")
	for line := range strings.SplitSeq(strings.Trim(text, "\n"), "\n") {
		r.line(line)
	}
	r.WriteString(".fi\n")
}

// prose lets paragraphs reflow, except those laid out with indents or columns.
func (r *roff) prose(text string) {
	for i, paragraph := range strings.Split(strings.Trim(text, "\n"), "\n\n") {
		if i > 0 {
			r.WriteString(".PP\n")
		}
		if strings.Contains(paragraph, "  ") || strings.Contains(paragraph, "\t") {
			r.verbatim(paragraph)
		} else {
			r.line(strings.ReplaceAll(paragraph, "\n", " "))
		}
	}
}

func (r *roff) item(term, meaning string) {
	r.WriteString(".TP\n.B\n")
	r.line(term)
	r.line(meaning)
}
