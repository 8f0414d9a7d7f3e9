package target

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"slicer/internal/formula"
)

// statements is a model as text, from a file or the argument, and from flags.
type statements struct {
	file                        string // "" for the argument
	params, derives, lets, defs []span
	asked                       []span // the values of a prediction, which must not change how the model is read
	tildes                      []formula.Source
	density                     formula.Source
	isLog                       bool
	// The lines whose // comments were cut off, whole, in case one was meant to divide.
	commentedBounds, commentedDerives []formula.Source
}

// parseModel reads statements, and after them perhaps `logpdf:` or `pdf:` and one
// expression. Any other line is an error, which leaves later releases free to add
// statements without changing the meaning of a file that opens today.
func parseModel(file, text string) (statements, error) {
	model := statements{file: file, isLog: true}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if strings.HasPrefix(strings.TrimSpace(line), "```") {
			lines[i] = ""
		}
	}
	text = strings.Join(lines, "\n")
	for piece := range formula.Split(text) {
		whole := formula.Source{Text: piece.Text, File: file, Line: piece.Line, Column: piece.Column}
		if file == "" {
			whole.Line, whole.Column = 0, 0
		}
		s := span{whole: whole, end: len(piece.Text)}.trim()
		if keyword, _, found := cutDensityKeyword(s); found {
			whole.Text = string([]rune(text)[piece.Offset:])
			var err error
			model.density, err = densityFrom(whole)
			model.isLog = keyword == "logpdf"
			return model, err
		}
		if err := model.add(s, piece.Comment); err != nil {
			return model, err
		}
	}
	if len(model.tildes) == 0 {
		return model, fmt.Errorf("%s has no density; add a statement such as y ~ normal(mu, sigma), or end it with a line `logpdf:` (or `pdf:`) and then the formula",
			cmp.Or(file, "the model"))
	}
	return model, nil
}

// add files one statement under its kind.
func (model *statements) add(s span, comment string) error {
	if isConstraintLine(s) {
		model.params = append(model.params, s)
		return nil
	}
	for _, kind := range [...]struct {
		keyword string
		list    *[]span
	}{{"param", &model.params}, {"derive", &model.derives}, {"let", &model.lets}, {"def", &model.defs}} {
		rest, found := s.cutWord(kind.keyword)
		if !found || strings.HasPrefix(rest.text(), "~") {
			continue
		}
		*kind.list = append(*kind.list, rest)
		commented := rest.source()
		switch commented.Text += comment; {
		case comment == "":
		case kind.keyword != "param":
			model.commentedDerives = append(model.commentedDerives, commented)
		case strings.ContainsAny(rest.text(), relationRunes):
			model.commentedBounds = append(model.commentedBounds, commented)
		}
		return nil
	}
	if !strings.ContainsAny(s.text(), "~∼～") || indexOutside(s.text(), "{") >= 0 {
		return unknownStatement(s)
	}
	model.tildes = append(model.tildes, s.source())
	return nil
}

func lineSpan(file string, index int, text string) span {
	return span{whole: formula.Source{Text: text, File: file, Line: index + 1, Column: 1}, end: len(text)}.trim()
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
func densityFrom(rest formula.Source) (formula.Source, error) {
	firstLine, following, _ := strings.Cut(rest.Text, "\n")
	rest.Text = firstLine
	_, first, _ := cutDensityKeyword(span{whole: rest, end: len(firstLine)})
	source := first.source()
	text := formula.CutHashComments(first.text() + "\n" + following)
	depth := 0
	for i, raw := range strings.Split(text, "\n") {
		if line := lineSpan(source.File, source.Line-1+i, raw); i > 0 && depth == 0 && isStatement(line) {
			return source, line.errorf("the density runs to the end of the file: put every other statement before it, and give only one")
		}
		depth = depthAfter(raw, depth)
	}
	if source.Text = strings.TrimRight(text, " \t\n"); source.Text == "" {
		return source, first.errorf("expected a formula after the colon")
	}
	return source, nil
}

func isStatement(line span) bool {
	for _, keyword := range [...]string{"param", "derive", "def"} {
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

func unknownStatement(line span) error {
	text := line.text()
	word := text[:nameLength(text)]
	switch lower := strings.ToLower(word); {
	case strings.Contains(text, "{") && word != "":
		return line.errorf("this looks like Stan or JAGS; a slicer model has no blocks or loops, only statements such as y ~ normal(a + b*x, sigma)")
	case lower == "logpdf" || lower == "pdf" || lower == "log_pdf" || lower == "lpdf":
		return line.errorf("write `logpdf:` or `pdf:`, in lower case and with the colon")
	case word == "target" && strings.Contains(text, "+="):
		return line.errorf("write `logpdf:` in place of `target +=`, once, at the end of the model")
	case slices.Contains([]string{"real", "vector", "matrix", "array"}, word) && !strings.HasPrefix(strings.TrimSpace(text[len(word):]), "="):
		return line.errorf("this looks like a declaration in Stan; write param sigma > 0 or param b[3], and none for data")
	case strings.HasPrefix(lower, "param"):
		return line.errorf("write `param` and one declaration, such as param sigma > 0")
	case word != "" && (strings.Contains(text, "=") || strings.Contains(text, "<-")):
		return line.errorf("a definition starts with `let`, as in let mu = a + b*x, or with `derive` to write it out too")
	}
	return line.errorf("expected a statement such as y ~ normal(mu, sigma), or `param`, `let`, `derive`, `def`, `logpdf:` or `pdf:`")
}
