package target

import (
	"fmt"
	"strings"

	"slicer/internal/formula"
)

// statements is a model as text, from a file and from flags.
type statements struct {
	params, derives []span
	density         formula.Source
	isLog           bool
	// The lines whose // comments were cut off, whole, in case one was meant to divide.
	commentedBounds, commentedDerives []formula.Source
}

// parseModelFile reads `param` and `derive` lines, then `logpdf:` or `pdf:` and
// one expression. Any other line is an error, which leaves later releases free
// to add statements without changing the meaning of a file that opens today.
func parseModelFile(file, text string) (statements, error) {
	var model statements
	lines := strings.Split(text, "\n")
	for i, raw := range lines {
		line := lineSpan(file, i, raw)
		if line.text() == "" || hasAnyPrefix(line.text(), "#", "//", "```") {
			continue
		}
		if rest, found := line.cutWord("param"); found {
			code, whole := withoutComment(rest)
			if model.params = append(model.params, code); whole.Text != "" && strings.ContainsAny(code.text(), relationRunes) {
				model.commentedBounds = append(model.commentedBounds, whole)
			}
		} else if rest, found := line.cutWord("derive"); found {
			code, whole := withoutComment(rest)
			if model.derives = append(model.derives, code); whole.Text != "" {
				model.commentedDerives = append(model.commentedDerives, whole)
			}
		} else if keyword, rest, found := cutDensityKeyword(line); found {
			model.isLog = keyword == "logpdf"
			var err error
			model.density, err = densityFrom(rest, lines[i+1:])
			return model, err
		} else {
			return model, unknownStatement(line, len(model.derives) > 0)
		}
	}
	return model, fmt.Errorf("%s has no density; end it with a line `logpdf:` (or `pdf:`) and then the formula", file)
}

func lineSpan(file string, index int, text string) span {
	return span{whole: formula.Source{Text: text, File: file, Line: index + 1, Column: 1}, end: len(text)}.trim()
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}

// withoutComment drops a trailing comment and semicolon. Inside brackets, # is
// the element in sum(v, #^2). If it drops a // comment, it also returns the text with that.
func withoutComment(s span) (code span, commented formula.Source) {
	if before, remark, found := strings.Cut(s.text(), "/*"); found && indexOutside(before, "#") < 0 && !strings.Contains(before, "//") {
		if _, after, closed := strings.Cut(remark, "*/"); closed && after == "" {
			s = s.slice(0, len(before))
		}
	}
	if hash := indexOutside(s.text(), "#"); hash >= 0 {
		s = s.slice(0, hash)
	}
	// `n // 2` is left for the formula compiler to refuse.
	if before, remark, found := strings.Cut(s.text(), "//"); found && nameLength(strings.TrimSpace(remark)) > 0 && depthAfter(before, 0) <= 0 {
		s, commented = s.slice(0, len(before)), s.source()
	}
	return s.slice(0, len(strings.TrimSuffix(s.text(), ";"))), commented
}

func cutDensityKeyword(line span) (keyword string, rest span, found bool) {
	keyword = line.text()[:nameLength(line.text())]
	rest = line.from(len(keyword))
	if keyword != "logpdf" && keyword != "pdf" || !strings.HasPrefix(rest.text(), ":") {
		return "", line, false
	}
	return keyword, rest.from(1), true
}

// densityFrom joins the rest of the file into one formula. Comments are cut out
// but their lines stay, so that positions still match the file.
func densityFrom(first span, following []string) (formula.Source, error) {
	source := first.source()
	lines := append([]string{first.text()}, following...)
	for i, line := range lines {
		if i > 0 && strings.HasPrefix(strings.TrimSpace(line), "```") {
			lines[i] = ""
		}
	}
	text := formula.CutHashComments(strings.Join(lines, "\n"))
	depth := 0
	for i, raw := range strings.Split(text, "\n") {
		if line := lineSpan(source.File, source.Line-1+i, raw); i > 0 && depth == 0 && isStatement(line) {
			return source, line.errorf("the density runs to the end of the file: put every param and derive before it, and give only one")
		}
		depth = depthAfter(raw, depth)
	}
	if source.Text = strings.TrimRight(text, " \t\n"); source.Text == "" {
		return source, first.errorf("expected a formula after the colon")
	}
	return source, nil
}

func isStatement(line span) bool {
	for _, keyword := range [...]string{"param", "derive"} {
		rest, found := line.cutWord(keyword)
		if found && (nameLength(rest.text()) > 0 || rest.text() != "" && rest.text()[0]-'0' <= 9) {
			return true
		}
	}
	_, _, found := cutDensityKeyword(line)
	return found
}

// depthAfter counts the brackets that a line leaves open, with those open before it.
func depthAfter(line string, depth int) int {
	quoted := false
	for i := range len(line) {
		switch b := line[i]; {
		case b == '`':
			quoted = !quoted
		case quoted:
		case b == '(' || b == '[' || b == '{':
			depth++
		case b == ')' || b == ']' || b == '}':
			depth--
		case strings.HasPrefix(line[i:], "//"):
			return depth
		}
	}
	return depth
}

func unknownStatement(line span, afterDerive bool) error {
	text := line.text()
	word := text[:nameLength(text)]
	switch lower := strings.ToLower(word); {
	case strings.HasSuffix(text, "{") && word != "":
		return line.errorf("this looks like Stan or JAGS; a slicer model is `param` lines, then `logpdf:` and one formula")
	case lower == "logpdf" || lower == "pdf" || lower == "log_pdf" || lower == "lpdf":
		return line.errorf("write `logpdf:` or `pdf:`, in lower case and with the colon")
	case strings.HasPrefix(lower, "param"):
		return line.errorf("write `param` and one declaration, such as param sigma > 0")
	case indexOutside(text, "~") >= 0:
		return line.errorf("write each distribution as a term after `logpdf:`, such as sum(normal_lpdf(y, mu, sigma))")
	case word != "" && strings.Contains(text, "="):
		return line.errorf("a definition starts with `derive`, or with `let` inside the density")
	case afterDerive && word == "":
		return line.errorf("a `derive` takes one line; join this to the line above")
	}
	return line.errorf("expected `param`, `derive`, `logpdf:` or `pdf:`")
}
