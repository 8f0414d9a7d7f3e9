package formula

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"slicer/internal/formula/syntax"
)

// slips counts the typing slips between two names, ignoring case.
// Two letters swapped are one slip. Any count above 2 is given as 3.
func slips(typed, known string) int {
	const many, longestCompared = 3, 64
	a, b := []rune(strings.ToLower(typed)), []rune(strings.ToLower(known))
	if len(a)-len(b) >= many || len(b)-len(a) >= many || len(a) > longestCompared {
		return many
	}
	if isSwap(a, b) {
		return 1
	}
	return min(many, levenshtein.ComputeDistance(string(a), string(b)))
}

// isSwap reports whether two neighbouring letters have changed places.
func isSwap(a, b []rune) bool {
	for i := 1; i < len(a) && len(a) == len(b); i++ {
		if a[i-1] != b[i-1] {
			return a[i-1] == b[i] && a[i] == b[i-1] && slices.Equal(a[i+1:], b[i+1:])
		}
	}
	return false
}

// closest returns the name with the fewest slips from typed, or "" if each
// has more than is allowed for the longer of the two.
func closest(typed string, names []string, allowed func(length int) int) string {
	best, fewest := "", 3
	for _, name := range names {
		length := max(utf8.RuneCountInString(typed), utf8.RuneCountInString(name))
		if n := slips(typed, name); n < fewest && n <= allowed(length) {
			best, fewest = name, n
		}
	}
	return best
}

// nearMiss returns the known name that a would-be parameter is probably a slip
// for. Short names differ by a letter on purpose, as a and b or mu and mu0 do.
func (l *lowerer) nearMiss(name string) string {
	if l.model.Data == nil && len(l.derived) == 0 && len(l.statements) == 0 {
		return ""
	}
	known := l.knownNames()
	if len(l.statements) > 0 {
		known = slices.DeleteFunc(known, func(other string) bool {
			return !l.isDataName(other) && (areSiblings(name, other) || min(len(name), len(other)) < 4)
		})
	}
	return closest(name, known, func(length int) int { return min(2, length/4) })
}

// generous allows more slips, for a name that is an error in any case.
func generous(length int) int { return min(2, (length+1)/3) }

// areSiblings reports whether two similar names are likely to be different
// quantities: sigma and sigma2, x1 and x2, eta and beta.
func areSiblings(a, b string) bool {
	a, b = string(bareLetters(a)), string(bareLetters(b))
	stemA, stemB := strings.TrimRightFunc(a, unicode.IsNumber), strings.TrimRightFunc(b, unicode.IsNumber)
	return a[len(stemA):] != b[len(stemB):] || stemA != stemB && isGreek(stemA) && isGreek(stemB)
}

func isGreek(name string) bool {
	return slices.Contains(strings.Fields("alpha beta gamma delta zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"), name)
}

// quoted spells a name as a formula must.
func quoted(name string) string {
	if tree, err := syntax.Parse(name); err == nil && tree.Kind == syntax.Name {
		return name
	}
	return "`" + name + "`"
}

func (l *lowerer) unknownName(name string) string {
	if isMissingValue(name) {
		return name + " is not a number; write -inf for a log density of zero"
	}
	problem, known := "unknown name "+quoted(name), l.knownNames()
	remedy := fmt.Sprintf("declare it with --param %s, or give it a value with --set or --data", name)
	if l.model.File != "" {
		remedy = fmt.Sprintf("declare it with a line `param %s`, or give it a value with --set or --data", name)
	}
	if column, found := strings.CutPrefix(name, "factor("); found {
		return fmt.Sprintf("factor takes a column of the data, and %s is none; check its spelling", strings.TrimSuffix(column, ")"))
	}
	switch {
	case l.predicting:
		remedy = "it must be a variable of the draws, or have a value from --set or --data"
	case l.constantOnly:
		remedy = "only numbers and data can stand here, so give it a value with --set or --data"
	case l.model.declaresNothing() && !l.mayInvent:
		remedy = "the density does not use it, so it is no parameter; give it a value with --set or --data"
	case quoted(name) != name || strings.Contains(name, "."):
		remedy = "give it a value with --data, or rename it: a parameter's name has only letters, digits and _"
	case len(l.statements) > 0:
		remedy = fmt.Sprintf("give it a prior, such as %s ~ normal(0, 10), or a value with --set or --data", name)
	case len(l.model.Params) == 0:
		remedy = strings.Replace(remedy, ", or", " and every other parameter likewise, or", 1)
	}
	tail := withoutModule(name)
	if _, ok := builtinConstant(tail); ok || slices.Contains(known, tail) {
		return fmt.Sprintf("%s; write %s", problem, tail)
	}
	candidates := slices.DeleteFunc(slices.Concat(known, letNames(parse(l.src), nil)), func(other string) bool { return areSiblings(name, other) })
	if lower := strings.ToLower(name); lower == "pi" || lower == "inf" {
		candidates = append(candidates, lower)
	}
	if guess := closest(name, candidates, generous); guess != "" {
		return fmt.Sprintf("%s; did you mean %s? If not, %s", problem, quoted(guess), remedy)
	}
	if findFunction(name) != nil {
		return fmt.Sprintf("%s; call the function as %s(...), or %s", problem, name, remedy)
	}
	const listed = 12
	if len(known) > listed {
		known = append(known[:listed], "...")
	}
	if len(known) > 0 {
		remedy += " (known names: " + strings.Join(known, ", ") + ")"
	}
	return problem + "; " + remedy
}

// mentions reports whether a formula has a value of this name.
func mentions(n *syntax.Node, name string) bool {
	return n != nil && ((n.Kind == syntax.Name || n.Kind == syntax.Let) && n.Text == name ||
		slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return mentions(arg, name) }))
}

// letNames lists the names that a formula binds.
func letNames(n *syntax.Node, names []string) []string {
	if n == nil {
		return names
	}
	if n.Kind == syntax.Let {
		names = append(names, n.Text)
	}
	for _, arg := range n.Args {
		names = letNames(arg, names)
	}
	return names
}
