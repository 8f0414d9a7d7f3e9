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

// respell returns the text in plain spelling, and for each of its runes, and
// for its end, the offset in the typed text.
func respell(text string) (plain []rune, origin []int) {
	typed := []rune(text)
	plain, origin = make([]rune, 0, len(typed)), make([]int, 0, len(typed)+1)
	quoted := false
	for i, r := range typed {
		if r == '`' {
			quoted = !quoted
		}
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
	plain, _ := respell(text)
	return string(plain)
}
