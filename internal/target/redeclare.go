package target

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/formula"
)

// declared is how the user introduced the parameters.
type declared struct {
	params    []formula.Param
	typed     []declaration // one for each parameter, or none if they are the formula's free names
	modelFile string
}

// Redeclare says, as an imperative phrase, what to type to give a coordinate's
// parameter these bounds. They are as in Coordinate: ±Inf for none, and for an
// integer the least and greatest values allowed.
func (t *Target) Redeclare(coordinate int, lower, upper float64) string {
	d := t.declared
	at := slices.IndexFunc(d.params, func(p formula.Param) bool { return p.Name == t.coordinates[coordinate].Param })
	if len(d.typed) == 0 {
		return d.declareAll(at, lower, upper)
	}
	old := d.typed[at]
	words := old.withBounds(d.params[at], lower, upper)
	if old.whole.flag == "" {
		return fmt.Sprintf("change line %d of %s to %s", old.whole.whole.Line, d.modelFile, paramLine(words))
	}
	return fmt.Sprintf("change %s to %s", paramFlag([]string{old.whole.text()}), paramFlag(words))
}

// declareAll names every parameter, since once one is declared all must be.
func (d declared) declareAll(bounded int, lower, upper float64) string {
	spell := paramFlag
	if d.modelFile != "" {
		spell = paramLine
	}
	all := make([]string, len(d.params))
	for i, p := range d.params {
		words := []string{p.Name}
		if i == bounded {
			words = comparisonWords(spellBound(lower), p.Name, spellBound(upper), false)
		}
		all[i] = spell(words)
	}
	switch last := len(all) - 1; {
	case d.modelFile == "":
		return "add " + strings.Join(all, " ")
	case last == 0:
		return fmt.Sprintf("add the line %s at the top of %s", all[0], d.modelFile)
	default:
		return fmt.Sprintf("add the lines %s and %s at the top of %s", strings.Join(all[:last], ", "), all[last], d.modelFile)
	}
}

// withBounds returns the words of the declaration with other bounds. A real's
// bound that does not move stays as typed, since it may follow the data.
func (d declaration) withBounds(p formula.Param, lower, upper float64) []string {
	spell := func(typed *comparand, old, bound float64) string {
		if typed != nil && bound == old && !math.IsInf(bound, 0) && (!d.integer || !typed.strict) {
			return typed.text()
		}
		return spellBound(bound)
	}
	words := comparisonWords(spell(d.lower, p.Lower, lower), d.at.text(), spell(d.upper, p.Upper, upper), d.integer)
	if d.integer {
		words[0] = "int " + words[0]
	}
	return words
}

// spellBound is "" for no bound.
func spellBound(x float64) string {
	switch {
	case math.IsInf(x, 0):
		return ""
	case x == math.Trunc(x) && math.Abs(x) < 1e6:
		return strconv.Itoa(int(x))
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'g', -1, 64))
}

func comparisonWords(lower, name, upper string, inclusive bool) []string {
	less, greater := "<", ">"
	if inclusive {
		less, greater = "<=", ">="
	}
	switch {
	case lower == "" && upper == "":
		return []string{name}
	case lower == "":
		return []string{name, less, upper}
	case upper == "":
		return []string{name, greater, lower}
	}
	return []string{lower, less, name, less, upper}
}

func paramLine(words []string) string { return "`param " + strings.Join(words, " ") + "`" }

// paramFlag quotes all but a bare name for the shell.
func paramFlag(words []string) string {
	text := strings.Join(words, "")
	if nameLength(text) < len(text) {
		text = "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return "--param " + text
}
