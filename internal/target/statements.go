package target

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"slicer/internal/formula"
)

// claimSubjects makes a parameter of each name on the left of a ~ that is not data.
func (defs *definitions) claimSubjects(tildes []formula.Source, names *scope) error {
	if len(tildes) == 0 {
		return nil
	}
	outlines := make([]formula.Outline, len(tildes))
	for i, src := range tildes {
		var ok bool
		var err error
		if outlines[i], ok, err = formula.ReadStatement(src); err != nil {
			return err
		} else if !ok {
			return unknownStatement(span{whole: src, end: len(src.Text)})
		}
	}
	mentioned := map[string]bool{}
	used, _ := names.dataNames(defs.sources(nil), defs.functions) // compiling reports a syntax error
	for _, name := range used {
		mentioned[name] = true
	}
	for i, o := range outlines {
		if _, owned := names.owners[o.Subject]; owned || o.Subject == "" {
			continue
		}
		columns, exact := names.files.Match(o.Subject)
		// rent finds the column Rent. But a is no column A in a ~ normal(0, 1), nor beside b*A.
		if len(columns) > 0 && (exact || len(o.Arguments) > 0 && !mentioned[columns[0].Name] && (!o.Indexed || !isIndexedByColumn(tildes[i], o, names))) {
			if !exact && slices.ContainsFunc(outlines, func(other formula.Outline) bool { return slices.Contains(other.Arguments, o.Subject) }) {
				defs.notes = append(defs.notes, fmt.Sprintf("%s is the column %s, so it is observed; if it is a parameter, declare it with `param %[1]s`", o.Subject, columns[0].Name))
			}
			continue
		}
		subject := span{whole: tildes[i], end: len(tildes[i].Text)}
		if nameLength(o.Subject) < len(o.Subject) {
			_, err := subject.slice(0, max(0, strings.IndexAny(subject.text(), "~∼～"))).constant(names.data())
			if err == nil {
				err = subject.errorf("%s is not in the data; check its spelling", o.Subject)
			}
			return err
		}
		names.owners[o.Subject] = ownedByParam
		defs.implied = append(defs.implied, formula.Param{Name: o.Subject, Lower: math.Inf(-1), Upper: math.Inf(1), Declared: tildes[i], Implied: true})
	}
	return nil
}

// isIndexedByColumn tells a[site] from y[1:].
func isIndexedByColumn(src formula.Source, o formula.Outline, names *scope) bool {
	ref, ok := parseReference(span{whole: src, end: max(0, strings.IndexAny(src.Text, "~∼～"))}.trim())
	return ok && ref.name == o.Subject && slices.ContainsFunc(ref.subscripts, func(s span) bool {
		_, rows := names.columnIn(s)
		return rows > 0
	})
}

// parseFunctions reads each `NAME(a, b) = EXPR`.
func parseFunctions(spans []span) ([]formula.Function, error) {
	const example = "def standardise(x) = (x - mean(x)) / sd(x)"
	var functions []formula.Function
	defined := map[string]bool{}
	for _, s := range spans {
		equals := indexOutside(s.text(), "=")
		head := s.slice(0, max(0, equals))
		length := nameLength(head.text())
		f, args := formula.Function{Name: formula.Normalize(head.text()[:length])}, head.from(length)
		switch {
		case length == 0 || !strings.HasPrefix(args.text(), "(") || !strings.HasSuffix(args.text(), ")") || s.from(equals+1).text() == "":
			return nil, s.errorf("expected a name, its arguments, = and a formula, as in %s", example)
		case formula.IsBuiltin(f.Name):
			return nil, s.errorf("%s is built in; choose another name", f.Name)
		case defined[f.Name]:
			return nil, s.errorf("%s is already defined; define it once", f.Name)
		}
		if err := (reference{at: head, name: f.Name}).checkName(); err != nil {
			return nil, err
		}
		for _, arg := range args.slice(1, len(args.text())-1).split() {
			ref, ok := parseReference(arg)
			if !ok || len(ref.subscripts) > 0 || slices.Contains(f.Args, ref.name) {
				return nil, arg.errorf("each argument needs a name of its own, as in %s; a value with no arguments is a `let`", example)
			}
			if err := ref.checkName(); err != nil {
				return nil, err
			}
			f.Args = append(f.Args, ref.name)
		}
		f.Body = s.from(equals + 1).source()
		functions, defined[f.Name] = append(functions, f), true
	}
	return functions, nil
}
