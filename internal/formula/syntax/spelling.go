package syntax

import (
	"strings"
	"unicode"
)

// plainSpelling gives the ASCII for a symbol that word processors, PDFs and
// keyboards put in its place.
func plainSpelling(r rune) (string, bool) {
	switch r {
	case '−', '–', '—', '‐', '‑', '‒', '﹣':
		return "-", true
	case '×', '·', '⋅', '∙', '∗', '•':
		return "*", true
	case '÷', '∕', '⁄':
		return "/", true
	case '∼':
		return "~", true
	case 'ˆ':
		return "^", true
	case '≤', '⩽', '≦':
		return "<=", true
	case '≥', '⩾', '≧':
		return ">=", true
	case '≠':
		return "!=", true
	case '∞':
		return "inf", true
	case 'µ': // the micro sign
		return "μ", true
	}
	switch {
	case unicode.Is(unicode.Cf, r): // byte-order mark, zero-width space, direction marks
		return "", true
	case unicode.Is(unicode.Zs, r):
		return " ", true
	case '！' <= r && r <= '～': // full-width ASCII
		return string(r - '！' + '!'), true
	}
	return "", false
}

// superscript gives the character that r raises.
func superscript(r rune) (rune, bool) {
	switch {
	case r == '¹':
		return '1', true
	case r == '²', r == '³':
		return r - '²' + '2', true
	case r == '⁰', '⁴' <= r && r <= '⁹':
		return r - '⁰' + '0', true
	case r == '⁻':
		return '-', true
	}
	return 0, false
}

// superscriptFault explains a power that starts at typed[i], if its plain spelling
// would mean something else: σ²_1 would be σ^21, and x²⁻¹ would be x^2-1.
func superscriptFault(typed []rune, i int) string {
	end := i
	for ; end < len(typed); end++ {
		if _, raised := superscript(typed[end]); !raised {
			break
		}
	}
	if end == i {
		return ""
	}
	if digits := strings.TrimPrefix(string(typed[i:end]), "⁻"); digits == "" || strings.Contains(digits, "⁻") {
		return "a superscript can only be a whole number; write other powers with ^, as in e^(-x) or x^(n-1)"
	}
	switch after := Normalize(string(typed[end:min(end+2, len(typed))])) + "  "; {
	case after[0] == '_', end < len(typed) && '₀' <= typed[end] && typed[end] <= '₉':
		return "a superscript is a power, and cannot stand inside a name; write σ_1² for the square of σ_1, or a plain name such as σ2_1"
	case isDigit(rune(after[0])), after[0] == '.' && after[1] != '.', after[0]|0x20 == 'e', typed[i] == '⁰' && isNameStart(rune(after[0])):
		return "an operator is missing after this power; to multiply, write x²*y, and for a fraction, x^2.5"
	}
	return ""
}

// respell returns the text in plain spelling, and for each of its runes, and
// for its end, the offset in the typed text.
func respell(typed []rune) (plain []rune, origin []int) {
	plain, origin = make([]rune, 0, len(typed)), make([]int, 0, len(typed)+1)
	quoted := false
	for i, r := range typed {
		// A stray backtick in a comment must not reach the next line.
		quoted = quoted != (r == '`') && !isLineEnd(r)
		if r < 0x80 || quoted && r != 'µ' {
			plain, origin = append(plain, r), append(origin, i)
			continue
		}
		for _, p := range respellAt(typed, i) {
			plain, origin = append(plain, p), append(origin, i)
		}
	}
	return plain, append(origin, len(typed))
}

func respellAt(typed []rune, i int) string {
	neighbour := func(j int) rune {
		if j < 0 || j >= len(typed) {
			return ' '
		}
		return typed[j]
	}
	r := typed[i]
	if raised, ok := superscript(r); ok {
		if _, continued := superscript(neighbour(i - 1)); continued {
			return string(raised)
		}
		return "^" + string(raised)
	}
	if r == 'π' {
		// Kept apart from a letter beside it: πr is a product, not the name "pir".
		switch before, after := unicode.IsLetter(neighbour(i-1)), unicode.IsLetter(neighbour(i+1)); {
		case before:
			return " pi"
		case after:
			return "pi "
		}
		return "pi"
	}
	if plain, ok := plainSpelling(r); ok {
		return plain
	}
	return string(r)
}

// Normalize returns text with people's Unicode in plain spelling.
func Normalize(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= 0x80 }) {
		return text
	}
	plain, _ := respell([]rune(text))
	return string(plain)
}
